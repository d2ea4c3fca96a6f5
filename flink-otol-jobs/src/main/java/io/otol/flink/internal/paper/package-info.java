/** The paper's experiments, run on the core alone. */
@NullMarked
package io.otol.flink.internal.paper;

import org.jspecify.annotations.NullMarked;
