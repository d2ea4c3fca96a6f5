package io.otol.core.part;

import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.Locale;

/** The built-in expert sources and oracles. */
public final class Experts {
    private Experts() {}

    /** The mean of a run of projected gradient steps from the predictor. */
    public static Oracle construct() {
        return Plain.CONSTRUCT;
    }

    /** The last point of a run of projected gradient steps from the predictor. */
    public static Oracle descent() {
        return Plain.DESCENT;
    }

    /** The best of several descents: one from the predictor, the others from random points around it. */
    public static Oracle multiStart(int starts) {
        if (starts < 1 || starts > 1000) {
            throw new IllegalArgumentException("the number of starts must be from 1 to 1000, not " + starts);
        }
        return new MultiStart(starts);
    }

    /** The nearest exact minimiser for a linear model on a ball or without bounds; descent where there is none. */
    public static Oracle exact() {
        return Plain.EXACT;
    }

    /** All weight on the feature that is itself the best prediction. For the simplex. */
    public static Oracle bestForecaster() {
        return Plain.BEST_FORECASTER;
    }

    /** The predictor plus Gaussian noise. */
    public static ExpertSource gaussian(double deviation) {
        return new Gaussian(Parsing.positive("the deviation", deviation));
    }

    /** The expert that comes with the event. An event without one keeps the previous expert. */
    public static ExpertSource given() {
        return new Given();
    }

    /** Reads a name such as {@code construct}, {@code multi-start:5} or {@code gaussian:0.4}. */
    public static ExpertSource parse(String text) {
        return switch (Parsing.form(text)) {
            case "construct" -> construct();
            case "descent" -> descent();
            case "multi-start", "multi-start:" -> multiStart((int) Parsing.argument(text, 4));
            case "exact" -> exact();
            case "best-forecaster" -> bestForecaster();
            case "gaussian", "gaussian:" -> gaussian(Parsing.argument(text, 0.4));
            case "given" -> given();
            default ->
                throw Parsing.unknown(
                        text,
                        "construct, descent, multi-start[:N], exact, best-forecaster, gaussian[:DEVIATION], given");
        };
    }

    private enum Plain implements Oracle {
        CONSTRUCT,
        DESCENT,
        EXACT,
        BEST_FORECASTER;

        @Override
        public void propose(Objective objective, double[] predictor, double[] expert) {
            if (this == CONSTRUCT) {
                objective.construct(predictor, expert);
            } else if (this == BEST_FORECASTER) {
                pickForecaster(objective, expert);
            } else if (this == DESCENT || !objective.solve(predictor, expert)) {
                objective.descend(predictor, expert);
            }
        }

        private static void pickForecaster(Objective objective, double[] expert) {
            double[] forecasts = objective.features();
            int best = 0;
            double least = Double.POSITIVE_INFINITY;
            for (int i = 0; i < forecasts.length; i++) {
                double loss = objective.lossAt(forecasts[i]);
                if (loss < least) {
                    least = loss;
                    best = i;
                }
            }
            Arrays.fill(expert, 0);
            expert[best] = 1;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private record MultiStart(int starts) implements Oracle {
        @Override
        public void propose(Objective objective, double[] predictor, double[] expert) {
            int size = predictor.length;
            double diameter = objective.domain().diameter(size);
            double deviation =
                    (Double.isFinite(diameter) ? diameter / 2 : 1 + Vectors.norm(predictor)) / Math.sqrt(size);
            objective.descend(predictor, expert);
            double least = objective.value(expert);
            double[] start = new double[size];
            double[] end = new double[size];
            for (int attempt = 1; attempt < starts; attempt++) {
                for (int i = 0; i < size; i++) {
                    start[i] = predictor[i] + deviation * objective.gaussian(attempt * size + i);
                }
                objective.domain().project(start);
                objective.descend(start, end);
                double value = objective.value(end);
                if (value < least) {
                    least = value;
                    Vectors.copy(end, expert);
                }
            }
        }

        @Override
        public String toString() {
            return "multi-start:" + starts;
        }
    }

    private record Gaussian(double deviation) implements ExpertSource {
        @Override
        public void propose(Objective objective, double[] predictor, double[] expert) {
            for (int i = 0; i < expert.length; i++) {
                expert[i] = predictor[i] + deviation * objective.gaussian(i);
            }
        }

        @Override
        public String toString() {
            return "gaussian:" + deviation;
        }
    }

    private record Given() implements ExpertSource {
        @Override
        public void propose(Objective objective, double[] predictor, double[] expert) {
            double[] given = objective.givenExpert();
            if (given != null) {
                Vectors.copy(given, expert);
            }
        }

        @Override
        public String toString() {
            return "given";
        }
    }
}
