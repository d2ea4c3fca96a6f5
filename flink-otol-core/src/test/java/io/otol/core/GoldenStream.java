package io.otol.core;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** The made-up streams behind the goldens. A change here would void them. */
enum GoldenStream {
    /** Arrays, with a weekly rhythm, a drift, an outlier and a missing value. */
    DENSE,
    /** Names, with categories, a feature that comes later, importances and a baseline. */
    NAMED,
    /** Arrays whose labels come some events late. */
    LATE;

    private static final int DELAY = 3;
    private static final int KEPT_EVERY = 5;

    /** An event that waits for its label. */
    record Waiting(int event, Forecast forecast) {}

    /** A model in mid-stream. */
    record Progress(Model model, int events, Deque<Waiting> waiting) {
        static Progress start(LearnerSpec spec) {
            return new Progress(spec.newModel("k"), 0, new ArrayDeque<>());
        }
    }

    static double[] values(int event) {
        Random random = new Random(7919L * event + 1);
        random.nextLong();
        return new double[] {
            random.nextGaussian(), 20 + 3 * random.nextGaussian(), event % 37 == 36 ? Double.NaN : random.nextDouble()
        };
    }

    static double label(LearnerSpec spec, int event) {
        double[] x = values(event);
        double signal = x[0] * StrictMath.cos(event / 30.0) - 0.2 * (x[1] - 20) + (event % 7 - 3) / 2.0;
        return Specs.label(spec, event == 57 ? 25 : signal);
    }

    Example example(int event) {
        double[] x = values(event);
        if (this != NAMED) {
            return Example.of(Features.of(x));
        }
        Features.Builder features =
                Features.builder().number("a", x[0]).number("b", x[1]).category("day", "d" + event % 7);
        return Example.of((event > 45 ? features.number("c", x[2]) : features).build())
                .withImportance(1 + event % 3 / 2.0)
                .withBaseline(1);
    }

    /** Learns up to that event, and returns every fifth prediction with its interval or its probability. */
    List<Double> run(Progress progress, int until) {
        Model model = progress.model;
        List<Double> said = new ArrayList<>();
        for (int event = progress.events; event < until; event++) {
            Forecast forecast;
            if (this == LATE) {
                forecast = model.predict(example(event));
                progress.waiting.add(new Waiting(event, forecast));
                if (progress.waiting.size() > DELAY) {
                    Waiting due = progress.waiting.remove();
                    model.learn(example(due.event), label(model.spec(), due.event), due.forecast);
                }
            } else {
                forecast =
                        model.learn(example(event), label(model.spec(), event)).forecast();
            }
            if (event % KEPT_EVERY == KEPT_EVERY - 1) {
                said.add(forecast.prediction());
                said.add(Double.isNaN(forecast.probability()) ? forecast.upper() : forecast.probability());
            }
        }
        return said;
    }

    /** Each figure that applies. */
    static Map<String, Double> figures(Metrics metrics) {
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put("t", (double) metrics.t());
        figures.put("avgLoss", metrics.avgLoss());
        figures.put("recentLoss", metrics.recentLoss());
        figures.put("ogdLoss", metrics.ogdLoss());
        figures.put("lastLabelLoss", metrics.lastLabelLoss());
        figures.put("mae", metrics.mae());
        figures.put("rmse", metrics.rmse());
        figures.put("coverage", metrics.coverage());
        figures.put("logLoss", metrics.logLoss());
        figures.put("accuracy", metrics.accuracy());
        figures.put("dRegret", metrics.dRegret());
        figures.put("regretBound", metrics.regretBound());
        figures.put("dcRisk", metrics.dcRisk().value());
        figures.put("dcRiskUpper", metrics.dcRisk().upper());
        figures.put("pathLength", metrics.pathLength());
        figures.put("reflections", (double) metrics.reflections());
        figures.put("drifts", (double) metrics.drifts());
        figures.values().removeIf(figure -> figure.isNaN());
        return figures;
    }

    static Map<String, Double> figures(Weights weights) {
        Map<String, Double> figures = new LinkedHashMap<>(weights.byName());
        figures.put("intercept", weights.intercept());
        weights.byLag().forEach((lag, weight) -> figures.put("lag " + lag, weight));
        return figures;
    }
}
