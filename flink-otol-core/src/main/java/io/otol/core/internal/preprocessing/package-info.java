/** Turns named features into an array, and standardises it and the label. Not public API. */
@NullMarked
package io.otol.core.internal.preprocessing;

import org.jspecify.annotations.NullMarked;
