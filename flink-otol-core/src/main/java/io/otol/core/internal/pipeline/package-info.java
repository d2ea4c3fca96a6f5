/** Which stages a model has, how that list is stored, and one key's instances of them. Not public API. */
@NullMarked
package io.otol.core.internal.pipeline;

import org.jspecify.annotations.NullMarked;
