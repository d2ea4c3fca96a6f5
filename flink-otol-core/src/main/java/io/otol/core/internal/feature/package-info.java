/** From named, raw values to the numbers a learner sees. Not public API. */
@NullMarked
package io.otol.core.internal.feature;

import org.jspecify.annotations.NullMarked;
