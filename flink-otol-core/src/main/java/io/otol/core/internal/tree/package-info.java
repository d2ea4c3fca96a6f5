/** Gradient boosting that never stops. Start at {@link io.otol.core.internal.tree.Booster}. Not public API. */
@NullMarked
package io.otol.core.internal.tree;

import org.jspecify.annotations.NullMarked;
