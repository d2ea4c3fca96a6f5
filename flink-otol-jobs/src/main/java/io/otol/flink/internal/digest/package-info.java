/** A summary of a run over all keys, whose size does not grow with the stream. */
@NullMarked
package io.otol.flink.internal.digest;

import org.jspecify.annotations.NullMarked;
