package io.otol.core.internal.monitor;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.quantile.ConformalBand;
import io.otol.core.internal.quantile.Distribution;
import io.otol.core.internal.quantile.ErrorScale;
import io.otol.core.internal.quantile.ErrorWindow;
import io.otol.core.internal.quantile.Normal;
import io.otol.core.internal.quantile.Range;
import io.otol.core.internal.quantile.ZeroShare;
import org.jspecify.annotations.Nullable;

/**
 * How a regression's labels lie around their predictions. It gives each forecast its interval and its quantiles, and the alerts their
 * scale. An error's size is a conformal band's, times a factor for the level and the hour. Its shape is learned only if quantiles are
 * wanted, and the interval then has that shape too.
 */
public final class ErrorDistribution extends Monitor {
    /** The chance of a 0 has a memory of 200 labels. */
    private static final double FADE = 1 - 1 / 200.0;

    /** For so many events the interval of the paper's algorithms rests on residuals alone, and may have no width. */
    private static final int FIRST_EVENTS = 10;

    /** In labels: that of the mean error which the factor is learned against. It spans more than a day of hours. */
    private static final double USUAL_MEMORY = 64;

    /** In that mean, an error counts up to so many times the mean. With the band's tighter limit, each burst of a quiet key would raise the factor. */
    private static final double USUAL_CLIP = 16;

    /** In its shape, an error counts up to so many expected ones, and for each label so much more. */
    private static final double FIRST_FARTHEST = 2;

    private static final double FARTHER = 0.25;

    private final Config config;

    private final ConformalBand band = new ConformalBand();
    private final ErrorScale scale = new ErrorScale();
    private final ErrorWindow shape = new ErrorWindow();
    private final ZeroShare zeros = new ZeroShare();
    private long labels;

    /** Those that the factor has learned from: fewer where a stored model gained it, so that it starts as a new one does. */
    private long scaledLabels;

    /** The mean of their errors, each over its factor. */
    private double usualError;

    /** A factor costs as much as one of the paper's steps, so those algorithms go without unless they raise alerts. */
    private boolean learnsScale;

    private boolean learnsShape;

    ErrorDistribution(Config config) {
        this.config = config;
        learnsScale = config.automatic() || config.alerting() != null;
        learnsShape = !config.forecasting().levels().isEmpty();
        if (config.automatic()) {
            band.prepareFor(config.coverage());
        }
    }

    @Override
    void annotate(ForecastData forecast, long time) {
        if (labels > 0) {
            boolean guesses = config.automatic() || labels >= FIRST_EVENTS;
            forecast.setRadius(widening(forecast, forecast.moment)
                    * (guesses ? band.radiusOrGuess(forecast.lastLabel, labels) : band.radius(labels)));
        }
        if (forecast.hasInterval() && !config.forecasting().levels().isEmpty()) {
            forecast.setRange(Range.of(
                    forecast.prediction(),
                    of(forecast),
                    config.coverage(),
                    config.forecasting().levels()));
        }
    }

    /** How many times the key's usual error a forecast should expect. */
    double widening(ForecastData forecast, @Nullable Moment moment) {
        return learnsScale ? forecast.widening * scale.factor(forecast.prediction(), moment) : forecast.widening;
    }

    /** The mean absolute error that a forecast's interval stands for. */
    public double expectedError(ForecastData forecast) {
        return band.spread() > 0 ? band.spread() * widening(forecast, forecast.moment) : forecast.radius / 2;
    }

    /** That of a forecast's label. It holds only until the next label. */
    public Distribution of(ForecastData forecast) {
        double prediction = forecast.prediction();
        double zero = zeros.chance(prediction);
        // A bell curve's mean absolute error, in radii of its interval.
        double errorPerRadius = Math.sqrt(2 / Math.PI) / Normal.quantile((1 + config.coverage()) / 2);
        // The rarer a sale is, the less the prediction and its radius say of its size.
        return new Distribution(
                prediction + zero * zeros.usualSize(),
                (1 - zero) * errorPerRadius * forecast.radius + zero * zeros.usualSize() / 2,
                shape.shape(),
                zero,
                zeros.isWhole(),
                forecast.bounds());
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        if (outcome.isWithheld) {
            return;
        }
        ForecastData forecast = outcome.forecast;
        double error = outcome.label - forecast.prediction();
        double residual = error / widening(forecast, outcome.moment);
        if (learnsScale && labels > 0) {
            // An idle stretch has no errors at any level or hour.
            boolean tells = usualError > 0 && forecast.hasInterval() && !outcome.repeatsLabel;

            scale.add(
                    forecast.prediction(),
                    config.clock().usesTime() || config.alerting() != null ? outcome.moment : null,
                    tells ? Math.abs(residual) / usualError : Double.NaN,
                    ++scaledLabels);
            observeUsual(Math.abs(residual));
        }
        boolean isInBand = forecast.quantiles().isEmpty() ? outcome.hit : Math.abs(error) <= forecast.radius;
        band.observe(residual, isInBand, config.coverage(), forecast.hasInterval() ? labels : 0, outcome.repeatsLabel);
        labels++;
        if (learnsShape) {
            observeShape(forecast, outcome.label);
        }
    }

    private void observeUsual(double size) {
        // An idle stretch wears this mean down, but not the band's spread, which lets it come back at once.
        double most = usualError > 0 ? USUAL_CLIP * Math.max(usualError, band.spread()) : size;
        // Three times the rate of a plain mean, so that a new model's first errors are soon forgotten.
        usualError = Ewma.next(usualError, Math.min(size, most), Math.max(3.0 / (scaledLabels + 2), 1 / USUAL_MEMORY));
        usualError = usualError < 1e-100 ? 0 : usualError;
    }

    private void observeShape(ForecastData forecast, double label) {
        Distribution said = of(forecast);
        if (said.scale() > 0 && (label != 0 || said.zero() == 0)) {
            // The first scales rest on a label or two, and one that was far too small would bend the shape for hundreds
            // of labels.
            double most = FIRST_FARTHEST + labels * FARTHER;
            shape.add(Vectors.clamp((label - said.centre()) / said.scale(), -most, most));
        }
        if (forecast.isWarm()) {
            zeros.add(forecast.prediction(), forecast.bounds().clip(label), FADE);
        }
    }

    @Override
    void transfer(StateStream state) {
        band.transfer(state);
        labels = state.count(labels);
        scaledLabels = state.count(scaledLabels);
        if (scaledLabels > 0) {
            learnsScale = true;
            scale.transfer(state);
            usualError = state.number(usualError);
        }
        if (state.flag(learnsShape)) {
            learnsShape = true;
            shape.transfer(state);
            zeros.transfer(state);
        }
    }
}
