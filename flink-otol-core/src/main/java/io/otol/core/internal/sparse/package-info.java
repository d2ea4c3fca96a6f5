/** Weights by name, of which an event touches only its own. Not public API. */
@NullMarked
package io.otol.core.internal.sparse;

import org.jspecify.annotations.NullMarked;
