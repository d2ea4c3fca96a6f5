/** Every option, declared once. */
@NullMarked
package io.otol.flink.internal.job.option;

import org.jspecify.annotations.NullMarked;
