/** Keeps a job's open alerts firing in Alertmanager. Start at {@link io.otol.flink.internal.output.pager.Pager}. */
@NullMarked
package io.otol.flink.internal.output.pager;

import org.jspecify.annotations.NullMarked;
