/** The contract of everything that learns. Start at {@link io.otol.core.internal.stage.Stage}. Not public API. */
@NullMarked
package io.otol.core.internal.stage;

import org.jspecify.annotations.NullMarked;
