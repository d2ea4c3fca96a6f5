/** The paper's experiments. */
@NullMarked
package io.otol.flink.internal.cli.paper;

import org.jspecify.annotations.NullMarked;
