package io.otol.core.internal.monitor;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.RecentMeans;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.season.HorizonBlend;
import io.otol.core.internal.season.TypicalError;
import org.jspecify.annotations.Nullable;

/**
 * A key's times, and the features that a forecast assumes where it has no plan. For a model without seasons, whose forecast is a flat
 * line, it also measures how a prediction ages. A key gets one with its first label that has a time.
 */
public final class TimelineMonitor extends Monitor {
    public static final int TAG = 11;

    public final Timeline timeline;
    public final RecentMeans features = new RecentMeans();
    private final boolean isFlat;
    private @Nullable Ageing ageing;

    /** Tries the latest prediction on later labels. */
    private record Ageing(HorizonBlend backtest, TypicalError usual) implements Stored {
        Ageing() {
            this(new HorizonBlend(1), new TypicalError());
        }

        @Override
        public void transfer(StateStream state) {
            backtest.transfer(state);
            usual.transfer(state);
        }
    }

    public TimelineMonitor(Config config) {
        timeline = new Timeline(config.clock().zone());
        isFlat = !config.clock().usesTime() && !config.classifies();
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        features.add(outcome.slots);
        Moment moment = outcome.moment;
        if (moment != null) {
            timeline.add(moment);
            if (isFlat) {
                double prediction = outcome.forecast.prediction();
                age(moment, prediction, outcome.isWithheld ? prediction : outcome.label);
            }
        }
    }

    private void age(Moment moment, double prediction, double label) {
        if (moment.order() != Moment.Order.LATEST || !moment.cadence().isKnown()) {
            return;
        }
        if (ageing == null) {
            ageing = new Ageing();
        }
        ageing.usual.add(moment.distance(), label - prediction);
        ageing.backtest.settle(moment, label, new double[1]);
        ageing.backtest.open(moment, (local, distance, out) -> out[0] = prediction, new double[1], new double[1]);
    }

    /** How many times the usual error a flat line has at this moment. */
    public double widening(Moment moment) {
        double distance = moment.distance();
        // A prediction is already one step old when its trial opens.
        return ageing == null || distance <= 1
                ? 1
                : ageing.usual.widening(ageing.backtest.error(HorizonBlend.reach(distance - 1, moment.cadence())));
    }

    @Override
    void transfer(StateStream state) {
        timeline.transfer(state);
        features.transfer(state);
        ageing = state.optional(ageing, Ageing::new);
    }
}
