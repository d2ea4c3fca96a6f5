/** Keeps mistyped features and labels from the stages below. Not public API. */
@NullMarked
package io.otol.core.internal.outlier;

import org.jspecify.annotations.NullMarked;
