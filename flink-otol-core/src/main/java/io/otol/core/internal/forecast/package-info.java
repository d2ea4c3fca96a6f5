/**
 * Forecasts from a key's recent labels, with hindsight. Learning only appends to a {@code History}. For each forecast,
 * {@code Forecaster} then works through these steps:
 *
 * <ol>
 *   <li>{@code Grid} lays the labels out by the key's step, and {@code Periods} finds its seasons and cycles.
 *   <li>{@code Closures}, {@code FeatureRegression} and {@code CalendarEffects} take out what has a known cause.
 *   <li>{@code Breaks} finds the outliers and the level shifts, and {@code Excursion} a leak or an outage that is going on.
 *   <li>{@code HoltWinters} runs a few hundred exponential smoothers over the rest, which {@code Trials} tests on its past.
 *   <li>{@code SmootherBlend} weighs them by those trials, and {@code ErrorModel} fits the blend's errors.
 * </ol>
 *
 * <p>A series that has long been 0 is forecast by its {@code Dormancy} instead.
 *
 * <p>Not public API.
 */
@NullMarked
package io.otol.core.internal.forecast;

import org.jspecify.annotations.NullMarked;
