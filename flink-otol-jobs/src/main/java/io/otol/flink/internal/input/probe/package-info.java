/** Completes a schema from an input's first records, and says what it found. */
@NullMarked
package io.otol.flink.internal.input.probe;

import org.jspecify.annotations.NullMarked;
