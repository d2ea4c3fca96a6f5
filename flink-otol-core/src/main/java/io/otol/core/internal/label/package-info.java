/** Stages that fit the learners to the kind of label: classes, quantiles, a sign, another level. Not public API. */
@NullMarked
package io.otol.core.internal.label;

import org.jspecify.annotations.NullMarked;
