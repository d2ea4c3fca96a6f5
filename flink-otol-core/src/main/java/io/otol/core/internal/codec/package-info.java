/** The byte format of stored state. Not public API. */
@NullMarked
package io.otol.core.internal.codec;

import org.jspecify.annotations.NullMarked;
