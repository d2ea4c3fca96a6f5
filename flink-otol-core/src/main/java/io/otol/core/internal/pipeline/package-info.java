/** Which stages a model has, and one key's instances of them. Not public API. */
@NullMarked
package io.otol.core.internal.pipeline;

import org.jspecify.annotations.NullMarked;
