/** Reads numbers, times, labels and names from text, the same in every locale and time zone. */
@NullMarked
package io.otol.flink.internal.text;

import org.jspecify.annotations.NullMarked;
