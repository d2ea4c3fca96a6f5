/** Flink's sources for files and topics. */
@NullMarked
package io.otol.flink.internal.input.source;

import org.jspecify.annotations.NullMarked;
