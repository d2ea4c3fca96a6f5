/** Files and topics as the user names them, and what their readers and writers share. */
@NullMarked
package io.otol.flink.internal.endpoint;

import org.jspecify.annotations.NullMarked;
