/** Keeps a model from doing much worse than simple rivals, or than a theorem allows. Not public API. */
@NullMarked
package io.otol.core.internal.safety;

import org.jspecify.annotations.NullMarked;
