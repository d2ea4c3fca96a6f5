/** Online learning inside your own Flink job. Start at {@link io.otol.flink.OnlineLearning}. */
@NullMarked
package io.otol.flink;

import org.jspecify.annotations.NullMarked;
