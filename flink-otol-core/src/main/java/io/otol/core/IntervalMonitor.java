package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.score.ConformalBand;

/** Gives a regression's forecast its prediction interval. */
final class IntervalMonitor extends Monitor {
    /** For so many events the paper's algorithms give the intervals of the first release, even one of no width. */
    private static final int FIRST_EVENTS = 10;

    private final ConformalBand band = new ConformalBand();
    private final double coverage;
    private final int firstGuess;
    private long labels;

    IntervalMonitor(Plan plan) {
        coverage = plan.coverage();
        firstGuess = plan.automatic() ? 0 : FIRST_EVENTS;
        if (plan.automatic()) {
            band.prepareFor(coverage);
        }
    }

    @Override
    void annotate(Forecast forecast, long time) {
        if (labels > 0) {
            forecast.setRadius(forecast.widening
                    * (labels < firstGuess ? band.radius(labels) : band.radiusOrGuess(forecast.lastLabel(), labels)));
        }
    }

    @Override
    void observe(Example example, Outcome outcome) {
        Forecast forecast = outcome.forecast();
        band.observe(
                (outcome.label - forecast.prediction()) / forecast.widening,
                outcome.hit(),
                coverage,
                forecast.hasInterval() ? labels : 0,
                outcome.repeatsLabel());
        labels++;
    }

    @Override
    void write(StateWriter out) {
        band.write(out);
        out.count(labels);
    }

    @Override
    void read(StateReader in, int version) {
        band.read(in);
        labels = in.count();
    }
}
