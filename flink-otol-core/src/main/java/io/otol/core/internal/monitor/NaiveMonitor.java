package io.otol.core.internal.monitor;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.outcome.ExampleData;
import io.otol.core.internal.outcome.ForecastData;
import io.otol.core.internal.outcome.OutcomeData;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.score.NaiveForecaster;
import io.otol.core.part.Loss;

/** Notes what the naive rules predict, and later what that cost them. */
public final class NaiveMonitor extends Monitor {
    private final Loss loss;
    private final NaiveForecaster rules;
    private double lastLabel = Double.NaN;

    NaiveMonitor(Config config) {
        loss = config.loss();
        rules = new NaiveForecaster(loss);
    }

    double lastLabel() {
        return lastLabel;
    }

    public double[] seasonalLabels(long time) {
        return rules.seasonalLabels(time);
    }

    @Override
    void annotate(ForecastData forecast, long time) {
        forecast.setNaive(
                lastLabel,
                forecast.classProbabilities == null
                        ? rules.guess(time)
                        : rules.guess(forecast.classProbabilities.classes()));
    }

    @Override
    void observe(ExampleData example, OutcomeData outcome) {
        ForecastData forecast = outcome.forecast;
        String name = outcome.className;
        if (name == null) {
            outcome.setNaive(losses(forecast, outcome.label), outcome.label == lastLabel);
            // The model repeats the seasonal rules' labels, and would expect an incident again a day later.
            rules.add(outcome.isWithheld ? forecast.prediction() : outcome.label, example.importance(), example.time());
            lastLabel = outcome.label;
        } else {
            ClassProbabilities classProbabilities = forecast.requireClassProbabilities();
            long t = forecast.t;
            double[] losses = new double[] {
                classProbabilities.lastLabelLoss(name, t), classProbabilities.loss(forecast.guesses, name, t)
            };
            outcome.setNaive(losses, false);
            rules.add(name, example.importance());
        }
    }

    /** In the order of {@code NaiveRule}. A seasonal rule that had no label to give repeats the last one. */
    private double[] losses(ForecastData forecast, double label) {
        double[] guesses = forecast.guesses.length == 0 ? rules.guess(NaiveForecaster.NO_TIME) : forecast.guesses;
        double[] losses = new double[1 + guesses.length];
        losses[0] = loss.value(NaiveForecaster.repeating(loss, forecast.lastLabel), label);
        losses[1] = loss.value(guesses[0], label);
        for (int period = 1; period < guesses.length; period++) {
            losses[1 + period] = Double.isNaN(guesses[period])
                    ? losses[0]
                    : loss.value(NaiveForecaster.repeating(loss, guesses[period]), label);
        }
        return losses;
    }

    @Override
    void transfer(StateStream state) {
        lastLabel = state.number(lastLabel);
        rules.transfer(state);
    }
}
