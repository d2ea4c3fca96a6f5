/** Settings resolved into a working learner. Not public API. */
@NullMarked
package io.otol.core.internal.engine;

import org.jspecify.annotations.NullMarked;
