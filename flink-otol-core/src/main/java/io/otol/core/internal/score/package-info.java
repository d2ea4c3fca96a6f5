/** Running figures on how well a model is doing. Not public API. */
@NullMarked
package io.otol.core.internal.score;

import org.jspecify.annotations.NullMarked;
