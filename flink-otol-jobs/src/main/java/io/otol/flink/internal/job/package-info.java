/** Wires the three wings from options. */
@NullMarked
package io.otol.flink.internal.job;

import org.jspecify.annotations.NullMarked;
