/** Adds raw events up into one event for each key and bucket of the clock. Start at {@link io.otol.flink.internal.learn.bucket.Series}. */
@NullMarked
package io.otol.flink.internal.learn.bucket;

import org.jspecify.annotations.NullMarked;
