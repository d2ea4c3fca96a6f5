/** A run in words, tables and charts. */
@NullMarked
package io.otol.flink.internal.output.report;

import org.jspecify.annotations.NullMarked;
