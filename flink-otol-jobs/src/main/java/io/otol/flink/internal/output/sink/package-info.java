/** Flink's sinks for files and topics. */
@NullMarked
package io.otol.flink.internal.output.sink;

import org.jspecify.annotations.NullMarked;
