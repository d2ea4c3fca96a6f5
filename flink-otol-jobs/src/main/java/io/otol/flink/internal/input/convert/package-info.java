/** Inputs that are no stream of records, such as workbooks and folders, as the lines of CSV or JSON that they stand for. */
@NullMarked
package io.otol.flink.internal.input.convert;

import org.jspecify.annotations.NullMarked;
