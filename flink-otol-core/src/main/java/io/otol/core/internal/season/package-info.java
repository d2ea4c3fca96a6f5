/** Forecasts from a key's labels and the clock alone, and the backtest that weighs them. Not public API. */
@NullMarked
package io.otol.core.internal.season;

import org.jspecify.annotations.NullMarked;
