/** Vector arithmetic and hashing. Not public API. */
@NullMarked
package io.otol.core.internal.math;

import org.jspecify.annotations.NullMarked;
