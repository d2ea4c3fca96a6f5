package io.otol.core.internal.lag;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.stage.Input;
import java.util.Arrays;

/** The history of format 1, which keeps each label as it came. */
final class WholeLabels implements LabelHistory {
    /** The latest first, in the user's units. */
    private double[] labels = {};

    /** At s: how far a change of the label lies from the change s events before, in the mean. */
    private double[] surprises = {};

    private int season;

    @Override
    public int season() {
        return season;
    }

    @Override
    public void writeLabels(double[] lagged) {
        for (int input = 0; input < INPUTS; input++) {
            int lag = lag(input);
            lagged[input] = lag > 0 && lag <= labels.length ? labels[lag - 1] : Double.NaN;
        }
    }

    @Override
    public void add(double label, Input event) {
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
            surprises[s] += rate * ((surprise < cap ? surprise : cap) - surprises[s]);
        }
        if (event.round() % REVIEW_EVERY == 0) {
            for (int s = SHORTEST_SEASON; s < known && LabelHistory.isTried(s, event.round()); s++) {
                if (season == 0 || surprises[s] < SWITCH_BELOW * surprises[season]) {
                    season = s;
                }
            }
        }
    }

    @Override
    public void write(StateWriter out) {
        out.numbers(labels);
        out.numbers(surprises);
        out.count(season);
    }

    static WholeLabels read(StateReader in) {
        WholeLabels history = new WholeLabels();
        history.labels = in.numbers();
        history.surprises = in.numbers();
        history.season = in.size();
        return history;
    }
}
