package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Scores a key's labels: each {@link Signal} over its limit. It learns from every label, also those of incidents, so that what keeps
 * coming back stops being a surprise.
 */
public final class AnomalyScorer {
    /** So many labels must have come before any is scored. Of hourly ones it takes more, since a model needs two days to learn a day. */
    private static final int WARM_UP = 24;

    private static final int WARM_UP_WITHIN_DAYS = 60;

    /** A lasting change is one of the noise too, if about this share of its labels would be outliers even to a model that followed it. */
    private static final double STRAINED = 0.5;

    private static final double STRAIN_MEMORY = 12;

    /** So is one whose labels move so many times as far from one to the next as they used to miss. */
    private static final double NOISIER = 2.5;

    /** A new model's first errors say nothing of its later ones. */
    private static final int UNTRUSTED = 8;

    /** Few peaks say little of the tail, so the limits are 1 + this / labels times as wide. */
    private static final double YOUTH = 100;

    /**
     * False alerts count by the clock, and peaks grow with the logarithm of the labels. So a fast key's limits are wider by this times the
     * logarithm of its pace. It was set on log-normal minutely keys, whose false alerts stand in docs/accuracy.md.
     */
    private static final double HASTE = 0.31;

    /** All of that is for a tail whose rare errors are so many usual ones. A bell curve's are about 4, and it gets that share. */
    private static final double LONG_TAIL = 9;

    /** A slow key has seen more of its world by its hundredth label, so youth grows with this power of the pace. */
    private static final double PACE_POWER_OF_YOUTH = 0.15;

    /** Only so many labels of an incident count among the peaks. A long one would otherwise take the place of all ordinary ones. */
    private static final int LONG_INCIDENT = 96;

    /** A label is far from its prediction from so many typical errors on. */
    private static final double LARGE = 8;

    /* In labels: the memories of the running means, of the errors' recent size, and of what is usual. */
    private static final double SHORT_MEMORY = 4.5;
    private static final double LEVEL_MEMORY = 5.8;
    private static final double RECENT_MEMORY = 64;
    private static final double LONG_MEMORY = 300;

    /** In the running means an error counts up to so many of its limits, and a label up to so many of those and the level's. */
    private static final double ERROR_CLIP = 8;

    private static final double LEVEL_CLIP = 0.45;

    /** In the recent error, one counts up to so many typical ones, so that an incident hardly raises it. */
    private static final double RECENT_CLIP = 12;

    /** A running mean counts only at a label that has at least this share of it, so that it does not echo an incident that is over. */
    private static final double SUPPORT = 0.1;

    /** This share of the usual error is added to the recent one, or any error after a calm stretch would surprise. */
    private static final double OF_USUAL_ERROR = 0.36;

    /** Their sum is at least this share of a rare error, for a key whose other errors are 0. */
    private static final double OF_RARE_ERROR = 0.049;

    /** An error counts up to so many times that of the worst naive rule. Beyond that the prediction is odd, and not the label. */
    private static final double OVER_NAIVE = 3.4;

    /** Under this share of a value lies only the rounding of sums. */
    private static final double ROUNDING = 1e-12;

    /** A label whose error is so many times their running mean has made most of that, and is told as a spike or a dip. */
    private static final double LONE = 3;

    /** Errors whose mean is this share of their size are told as a new level, and not as noise. */
    private static final double ONE_SIDED = 0.6;

    /** Keeps the logarithm of quiet finite. */
    private static final double QUIETEST = 0.02;

    /** A key that has never moved has no scale to measure its first move by. */
    private static final double HIGHEST_SCORE = 1000;

    private SignalLimits limits = new SignalLimits();
    private long labels;
    private long repeats;
    private double lastLabel;

    /** The last label's error if the model did not learn it, and else 0. */
    private double unlearned;

    /** Levels are distances from this, which floats hold more exactly. It is the first label, moved by each lasting change. */
    private double origin;

    private double level;
    private double usualLevel;

    /* These are of errors that were divided by their factor. */
    private double bias;
    private double noise;
    private double recentError;
    private double usualError;

    private double strain;

    /**
     * Changes nothing.
     *
     * @param widening how many times the usual error the model expects, since the label lies far ahead
     * @param factor the same, with what this level and this hour add
     * @param naiveMiss the label's distance from the farthest of the earlier labels that a naive rule would repeat
     * @param isExplained whether features, holidays or a thin bucket may account for what earlier labels cannot
     * @param isUnsettled whether the model is catching up with a change, so that its running errors say nothing
     * @param bar the score from which a single label is an outlier
     */
    public Anomaly score(
            double label,
            double prediction,
            double widening,
            double factor,
            @Nullable Moment moment,
            double naiveMiss,
            boolean isExplained,
            boolean isUnsettled,
            double bar) {

        double most = isExplained || isUnsettled ? Double.POSITIVE_INFINITY : OVER_NAIVE * naiveMiss;
        double miss = Vectors.clamp(label - prediction, -most, most);
        double novelty = Math.abs(miss - unlearned) < Math.abs(miss) ? 1 - unlearned / miss : 1;
        Anomaly anomaly = new Anomaly(label, prediction, moment, factor, novelty);
        anomaly.contribute(novelty * miss / anomaly.factor, label - origin);
        boolean isReady =
                labels >= (moment != null && moment.cadence().millis() < Cadence.DAY ? WARM_UP_WITHIN_DAYS : WARM_UP);
        if (isReady && limits.hasErrors()) {
            clip(anomaly);
        }
        anomaly.put(Signal.ERROR_UP, miss / widening);
        anomaly.put(
                Signal.SURPRISE_UP,
                skew(label, prediction) * miss / anomaly.factor / (typicalError(anomaly) + rounding(prediction)));
        anomaly.put(Signal.FLAT, labels > 0 && label == lastLabel ? repeats + 1.0 : 0);

        if (labels > 0) {
            putMeans(anomaly);
        }
        if (isReady) {
            describe(anomaly, judge(anomaly, !isExplained && hasSeenADay(moment), isUnsettled, bar));
        }
        anomaly.setLarge(
                anomaly.score >= bar || (labels > UNTRUSTED && Math.abs(anomaly.value(Signal.SURPRISE_UP)) > LARGE));
        return anomaly;
    }

    /** Measures a dip between square roots, as suits counts: a fall to 0 weighs twice as much as a rise of that size. */
    private static double skew(double label, double prediction) {
        return label >= 0 && label < prediction ? 2 / (1 + Math.sqrt(label / prediction)) : 1;
    }

    /** Divided by the label's factor, like the running means. The rare error is kept in the label's units. */
    private double typicalError(Anomaly anomaly) {
        return Math.max(
                recentError + OF_USUAL_ERROR * usualError,
                OF_RARE_ERROR * limits.rareError() / Math.max(1, anomaly.factor));
    }

    private static double rounding(double size) {
        return ROUNDING * Math.abs(size) + Float.MIN_NORMAL;
    }

    private void clip(Anomaly anomaly) {
        double up = limits.of(Signal.ERROR_UP);
        double down = limits.of(Signal.ERROR_DOWN);
        anomaly.contribute(
                Vectors.clamp(anomaly.error, -ERROR_CLIP * down, ERROR_CLIP * up),
                Vectors.clamp(
                        anomaly.level,
                        usualLevel - LEVEL_CLIP * (down + limits.of(Signal.LEVEL_DOWN)),
                        usualLevel + LEVEL_CLIP * (up + limits.of(Signal.LEVEL_UP))));
    }

    private void putMeans(Anomaly anomaly) {
        double rate = 1 / Math.min(SHORT_MEMORY, (double) labels);
        double size = noise + rate * (Math.abs(anomaly.error) - noise);
        anomaly.put(Signal.BIAS_UP, bias + rate * (anomaly.error - bias));
        anomaly.put(Signal.LEVEL_UP, level + (anomaly.level - level) / Math.min(LEVEL_MEMORY, (double) labels));
        anomaly.put(Signal.NOISE, size);
        anomaly.put(Signal.QUIET, usualError > size ? Math.log(usualError / (size + QUIETEST * usualError)) : 0);
    }

    /** Until then, each morning is a level that was never seen. */
    private boolean hasSeenADay(@Nullable Moment moment) {
        return moment == null
                || labels * Math.max(Cadence.MINUTE, moment.cadence().millis()) >= Cadence.DAY;
    }

    /** The labels in five minutes; 1 without times. */
    private static double pace(@Nullable Moment moment) {
        return moment == null || !moment.cadence().isKnown()
                ? 1
                : 5.0 * Cadence.MINUTE / Vectors.clamp((double) moment.cadence().millis(), 1000, Cadence.DAY);
    }

    private double caution(double pace) {
        double tail = usualError > 0 ? Math.min(1, limits.rareError() / (LONG_TAIL * usualError)) : 1;
        return (1 + HASTE * tail * Math.log(Math.max(1, pace)))
                * (1 + YOUTH * Math.pow(pace, PACE_POWER_OF_YOUTH) / labels);
    }

    /** Returns the signal that describes it best. */
    private Signal judge(Anomaly anomaly, boolean watchesLevel, boolean isUnsettled, double bar) {
        anomaly.setCaution(caution(pace(anomaly.moment)));
        boolean isUp = anomaly.label > anomaly.prediction;
        weigh(anomaly, isUp ? Signal.ERROR_UP : Signal.ERROR_DOWN);
        weigh(anomaly, isUp ? Signal.SURPRISE_UP : Signal.SURPRISE_DOWN);

        Signal single = anomaly.cause;
        boolean isOutlier = anomaly.score >= bar;
        weigh(anomaly, Signal.FLAT);
        anomaly.endOwnSignals();
        if (isUnsettled) {
            return anomaly.cause;
        }
        if (anomaly.error / anomaly.value(Signal.BIAS_UP) >= SUPPORT) {
            weigh(anomaly, anomaly.error > 0 ? Signal.BIAS_UP : Signal.BIAS_DOWN);
        }
        if (watchesLevel && (anomaly.level - usualLevel) / (anomaly.value(Signal.LEVEL_UP) - usualLevel) >= SUPPORT) {
            weigh(anomaly, anomaly.level > usualLevel ? Signal.LEVEL_UP : Signal.LEVEL_DOWN);
        }
        if (Math.abs(anomaly.error) >= SUPPORT * anomaly.value(Signal.NOISE)) {
            weigh(anomaly, Signal.NOISE);
        }
        // A label that repeats itself is a flat line.
        if (anomaly.label != lastLabel) {
            weigh(anomaly, Signal.QUIET);
        }
        double mean = anomaly.value(Signal.BIAS_UP);
        Signal cause = anomaly.cause == Signal.NOISE && Math.abs(mean) > ONE_SIDED * anomaly.value(Signal.NOISE)
                ? (mean > 0 ? Signal.BIAS_UP : Signal.BIAS_DOWN)
                : anomaly.cause;
        boolean makesTheBias = cause.family() == Signal.Family.BIAS && Math.abs(anomaly.error) > LONE * Math.abs(mean);
        return isOutlier || makesTheBias ? single : cause;
    }

    private void weigh(Anomaly anomaly, Signal signal) {
        anomaly.weigh(signal, Math.min(HIGHEST_SCORE, limits.ratio(signal, anomaly.value(signal)) / anomaly.caution));
    }

    private void describe(Anomaly anomaly, Signal cause) {
        double seen = switch (cause.family()) {
            case ERROR, SURPRISE -> anomaly.label;
            case BIAS -> anomaly.prediction + anomaly.factor * anomaly.value(Signal.BIAS_UP);
            case LEVEL -> origin + anomaly.value(Signal.LEVEL_UP);
            case NOISE, QUIET -> anomaly.factor * anomaly.value(Signal.NOISE);
            case FLAT -> 0;
        };
        double expected = switch (cause.family()) {
            case ERROR, SURPRISE, BIAS -> anomaly.prediction;
            case LEVEL -> origin + usualLevel;
            case NOISE, QUIET, FLAT -> anomaly.factor * usualError;
        };
        anomaly.describe(cause, seen, expected);
    }

    /**
     * Takes in the label that was scored last.
     *
     * @param withheld how many labels in a row, up to this one, the model was kept from learning
     */
    public void learn(Anomaly anomaly, int withheld) {
        boolean isWithheld = withheld > 0;
        repeats = (long) anomaly.value(Signal.FLAT);
        lastLabel = anomaly.label;
        // Of an incident's labels only the first counts towards what is usual.
        boolean prolongsIncident = isWithheld && unlearned != 0;

        unlearned = isWithheld ? anomaly.label - anomaly.prediction : 0;
        bias = anomaly.value(Signal.BIAS_UP);
        level = anomaly.value(Signal.LEVEL_UP);
        noise = anomaly.value(Signal.NOISE);
        strain = Ewma.over(strain, anomaly.novelty * anomaly.ownScore >= 1 ? 1 : 0, STRAIN_MEMORY);
        if (labels == 0) {
            origin = anomaly.label;
        } else if (!prolongsIncident) {
            learnWhatIsUsual(anomaly);
        }
        if (labels > UNTRUSTED && withheld <= LONG_INCIDENT) {
            anomaly.put(Signal.ERROR_UP, anomaly.novelty * anomaly.value(Signal.ERROR_UP));
            anomaly.put(Signal.SURPRISE_UP, anomaly.novelty * anomaly.value(Signal.SURPRISE_UP));
            limits.add(anomaly.values, pace(anomaly.moment));
            // An incident must not raise the limits that it is measured by.
            if (!isWithheld) {
                limits.update(usualLevel, usualError, rounding(origin));
            }
        }
        labels++;
    }

    private void learnWhatIsUsual(Anomaly anomaly) {
        double size = Math.abs(anomaly.error);
        // Three times the rate of a plain mean, so that a new model's first errors are soon forgotten.
        double early = 3.0 / (labels + 2);
        double recent = limits.hasErrors() ? Math.min(size, RECENT_CLIP * typicalError(anomaly)) : size;
        recentError = Ewma.next(recentError, recent, Math.max(early, 1 / RECENT_MEMORY));
        usualError = Ewma.next(usualError, size, Math.max(early, 1 / LONG_MEMORY));
        usualLevel = Ewma.over(usualLevel, anomaly.level, Math.min(LONG_MEMORY, (double) labels));
    }

    /** Makes the key's present state its usual one. If more than its level has changed, its old peaks say nothing, and it starts anew. Otherwise it is as cautious as a young key. */
    public void accept(Anomaly anomaly) {
        origin += anomaly.label - anomaly.prediction;
        if (strain > STRAINED
                || noise > NOISIER * usualError
                || anomaly.cause.opposite() == anomaly.cause
                || repeats >= WARM_UP
                || !limits.hasErrors()) {
            limits = new SignalLimits();
            labels = 0;
            usualLevel = 0;
        }
        labels = Math.min(labels, WARM_UP_WITHIN_DAYS);
        recover();
    }

    /** Takes an incident that has ended out of the running means. */
    public void recover() {
        bias = 0;
        noise = usualError;
        level = usualLevel;
    }

    public void transfer(StateStream state) {
        limits.transfer(state);
        labels = state.count(labels);
        repeats = state.count(repeats);
        lastLabel = state.number(lastLabel);
        unlearned = state.number(unlearned);
        origin = state.number(origin);
        level = state.number(level);
        usualLevel = state.number(usualLevel);
        bias = state.number(bias);
        noise = state.number(noise);
        recentError = state.number(recentError);
        usualError = state.number(usualError);
        strain = state.number(strain);
    }
}
