package io.otol.core.internal.wrapper;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Input;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A key's latest labels, and the season that explains them best. They become inputs of {@link History}'s base. */
final class LabelHistory {
    /** The last label, the one before, the one a season ago, and the one before that. */
    static final int INPUTS = 4;

    /** A week of hours. */
    private static final int LONGEST_SEASON = 168;

    private static final int SHORTEST_SEASON = 3;
    private static final int REVIEW_EVERY = 8;
    private static final double MEMORY = 2000;
    private static final double CLIP = 8;

    /** A season must beat the one in use by this much, because the weights have to be learned again. */
    private static final double SWITCH_BELOW = 0.97;

    /** The latest first, in the user's units. */
    private double[] labels;

    /** At s: how far a change of the label lies from the change s events before, in the mean. */
    private double[] surprises;

    private int season;

    private final boolean compact;

    LabelHistory(boolean compact) {
        this(compact, new double[0], new double[0], 0);
    }

    private LabelHistory(boolean compact, double[] labels, double[] surprises, int season) {
        this.compact = compact;
        this.labels = labels;
        this.surprises = surprises;
        this.season = season;
    }

    int lag(int input) {
        return input < 2 ? input + 1 : season == 0 ? 0 : season + input - 2;
    }

    void writeInputs(Input event, double[] inputs) {
        for (int input = 0; input < INPUTS; input++) {
            int lag = lag(input);
            boolean known = lag > 0 && lag <= labels.length && event.scale() > 0;
            inputs[input] = known
                    ? event.faded(Vectors.clamp((labels[lag - 1] - event.shift()) / event.scale(), -CLIP, CLIP))
                    : 0;
        }
    }

    void add(double label, Input event) {
        int known = labels.length;
        if (known > SHORTEST_SEASON && event.scale() > 0) {
            compare(label - labels[0], event);
        }
        if (known <= LONGEST_SEASON) {
            labels = Arrays.copyOf(labels, known + 1);
            surprises = Arrays.copyOf(surprises, known + 1);
        }
        System.arraycopy(labels, 0, labels, 1, labels.length - 1);
        labels[0] = label;
    }

    private void compare(double change, Input event) {
        int known = labels.length;
        double cap = CLIP * event.scale();
        double usual = 1 / MEMORY;
        boolean young = event.round() < MEMORY + LONGEST_SEASON;
        for (int s = SHORTEST_SEASON; s < known; s++) {
            double surprise = Math.abs(change - (labels[s - 1] - labels[s]));
            double rate = young ? Math.max(usual, 1.0 / Math.max(1, event.round() - s - 1)) : usual;
            double next = surprises[s] + rate * ((surprise < cap ? surprise : cap) - surprises[s]);
            surprises[s] = compact ? (float) next : next;
        }
        if (event.round() % REVIEW_EVERY == 0) {
            // A season is trusted once it has been compared over half its own length, and at least a dozen times.
            for (int s = SHORTEST_SEASON; s < known && event.round() - s > Math.max(12, s / 2); s++) {
                if (season == 0 || surprises[s] < SWITCH_BELOW * surprises[season]) {
                    season = s;
                }
            }
        }
    }

    void write(StateWriter out) {
        out.numbers(labels);
        if (compact) {
            float[] rounded = new float[surprises.length];
            for (int s = 0; s < rounded.length; s++) {
                rounded[s] = (float) surprises[s];
            }
            out.floats(rounded, rounded.length);
        } else {
            out.numbers(surprises);
        }
        out.count(season);
    }

    static LabelHistory read(boolean compact, StateReader in) {
        return new LabelHistory(compact, in.numbers(), compact ? widen(in.floats()) : in.numbers(), (int) in.count());
    }

    private static double[] widen(float[] values) {
        return IntStream.range(0, values.length).mapToDouble(i -> values[i]).toArray();
    }
}
