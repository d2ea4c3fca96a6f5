/** Speed, size and accuracy, each beside its peers or baselines in the same invocation. Each part prints a table. */
@NullMarked
package io.otol.benchmarks;

import org.jspecify.annotations.NullMarked;
