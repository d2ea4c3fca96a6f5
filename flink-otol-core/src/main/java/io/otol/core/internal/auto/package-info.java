/** The aggregate that needs no tuning. Not public API. */
@NullMarked
package io.otol.core.internal.auto;

import org.jspecify.annotations.NullMarked;
