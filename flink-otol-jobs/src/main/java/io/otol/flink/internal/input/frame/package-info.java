/** Cuts a stream of bytes into records. */
@NullMarked
package io.otol.flink.internal.input.frame;

import org.jspecify.annotations.NullMarked;
