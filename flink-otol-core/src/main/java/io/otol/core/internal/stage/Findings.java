package io.otol.core.internal.stage;

import io.otol.core.internal.score.ClassProbabilities;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * All that stages tell each other about an event, besides their scores. Each stage adds its part to its base's. The
 * parts are views of the latest event, so a reader asks for them once, when its memo is made.
 *
 * @param toKeyUnits converts a score of the stages below, which may work in a prior's units
 * @param isNonNegative whether no label has been negative, so that no bound of an interval should be
 */
public record Findings(
        @Nullable Regret regret,
        @Nullable Seasonal seasonal,
        @Nullable Lags lags,
        @Nullable Supplier<ClassProbabilities> classes,
        @Nullable DoubleUnaryOperator toKeyUnits,
        @Nullable BooleanSupplier isNonNegative) {
    public static final Findings NONE = new Findings(null, null, null, null, null, null);

    /** What a model is compared with: the event's least loss, and the shadows. Scores are in the label's own units. */
    public interface Regret {
        /** The event in the units in which the shadows learn. */
        Input input();

        /** How many shadows are learning. The first is the plain OGD. */
        int shadows();

        /** The model's own score stands in for a shadow that is not there. */
        double shadowScore(int position);

        /** Once the event is learned: its share of D-Regret, given the model's loss times the importance. */
        double regret(double weightedLoss);

        /** Once the event is learned: its share of the plain OGD's D-Regret, given that loss times the importance. */
        double shadowRegret(double weightedLoss);
    }

    /** What the seasons expect at the event's time. */
    public interface Seasonal {
        /** How many forecasts there are; 0 if the seasons have nothing to say yet. */
        int forecastCount();

        /** One of the forecasts with the features' effect, in the label's own units. */
        double forecast(int position);

        /** 1 at the usual distance from the latest label or nearer, and falling towards 0 beyond it. */
        double freshness();

        /** What they expect of the label, as a score of the stages below them. */
        double expectedScore();

        /** How many times the usual error this prediction should expect; at least 1. */
        double widening();
    }

    /** The earlier labels that the event was predicted from. */
    public interface Lags {
        /** The last label, the one before, the one a season ago, and the one before that. */
        int COUNT = 4;

        /** In the label's own units. */
        double label(int position);
    }

    public Regret requireRegret() {
        if (regret == null) {
            throw new IllegalStateException("no stage measures the least loss, which D-Regret needs");
        }
        return regret;
    }

    public Findings withRegret(Regret own) {
        return new Findings(own, seasonal, lags, classes, toKeyUnits, isNonNegative);
    }

    public Findings withSeasonal(Seasonal own) {
        return new Findings(regret, own, lags, classes, toKeyUnits, isNonNegative);
    }

    public Findings withLags(Lags own) {
        return new Findings(regret, seasonal, own, classes, toKeyUnits, isNonNegative);
    }

    public Findings withClasses(Supplier<ClassProbabilities> own) {
        return new Findings(regret, seasonal, lags, own, toKeyUnits, isNonNegative);
    }

    public Findings withConversion(DoubleUnaryOperator own) {
        return new Findings(regret, seasonal, lags, classes, own, isNonNegative);
    }

    public Findings withNonNegative(BooleanSupplier own) {
        return new Findings(regret, seasonal, lags, classes, toKeyUnits, own);
    }
}
