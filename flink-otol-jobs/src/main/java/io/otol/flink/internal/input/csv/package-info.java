/** Tables: how their layout is found, and how they are cut into rows and parsed. */
@NullMarked
package io.otol.flink.internal.input.csv;

import org.jspecify.annotations.NullMarked;
