/** One key's stages and monitors at work: {@code Predictor} predicts, {@code KeyModel} learns, and {@code Horizon} forecasts. Not public API. */
@NullMarked
package io.otol.core.internal.model;

import org.jspecify.annotations.NullMarked;
