/** Looks at an input's first records before the job starts: its format, its header, and what each field holds. */
@NullMarked
package io.otol.flink.internal.probe;

import org.jspecify.annotations.NullMarked;
