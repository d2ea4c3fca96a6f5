/** Which stages a model has, how that list is stored, and one key's stack of them. Not public API. */
@NullMarked
package io.otol.core.internal.lineup;

import org.jspecify.annotations.NullMarked;
