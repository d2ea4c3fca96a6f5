package io.otol.core.internal.stage;

import io.otol.core.internal.score.ClassProbabilities;

/**
 * All that stages tell each other about an event, besides their scores. A stage's memo implements what it has to tell, and a stage above
 * looks that up once, with {@code Memo.find}. Each is a view of the latest event.
 */
public final class Findings {
    private Findings() {}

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

        /** Told once, by seasons above: stale labels then fade towards what those expect. */
        void fadeTowards(Seasonal seasons);
    }

    /** What was said of each of many classes. */
    public interface Classes {
        ClassProbabilities probabilities();
    }

    /** The stages below may work in a prior's units. */
    public interface Conversion {
        double toKeyUnits(double score);
    }

    /** While no label has been negative, no bound of an interval should be. */
    public interface Sign {
        boolean isNonNegative();
    }
}
