/** How a label is spread around its prediction: the size and the shape of the errors, the mass at 0, and sums of labels. Not public API. */
@NullMarked
package io.otol.core.internal.quantile;

import org.jspecify.annotations.NullMarked;
