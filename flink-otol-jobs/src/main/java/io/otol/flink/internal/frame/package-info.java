/** Cuts a stream of bytes into records, in bounded memory, without understanding them. */
@NullMarked
package io.otol.flink.internal.frame;

import org.jspecify.annotations.NullMarked;
