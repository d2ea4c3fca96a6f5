/** Tables in JSON: cut as JSON is, and read as a table is. */
@NullMarked
package io.otol.flink.internal.input.rows;

import org.jspecify.annotations.NullMarked;
