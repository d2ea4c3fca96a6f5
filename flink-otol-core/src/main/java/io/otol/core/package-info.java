/** Online learning without Flink: build a {@link io.otol.core.LearnerSpec}, then make learners or models from it. */
@NullMarked
package io.otol.core;

import org.jspecify.annotations.NullMarked;
