package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a model and its two baselines said of each class known at the time. A class that was not known costs all three
 * alike: log(t + 1), as if it had had Laplace's chance of something new.
 *
 * @param shadow the probabilities by plain OGD
 * @param last the position of the last label's class; −1 if there was none
 */
public record ClassProbabilities(List<String> classes, double[] model, double[] shadow, int last) {
    /** Before any class is known. */
    public static final ClassProbabilities NONE = new ClassProbabilities(List.of(), new double[0], new double[0], -1);

    /** What the baseline that repeats the last label gives it. The other classes share the rest. */
    private static final double REPEAT = 0.9;

    /** The model's probabilities by class, in the order in which the classes first came. */
    public Map<String, Double> byClass() {
        Map<String, Double> byClass = new LinkedHashMap<>();
        for (int i = 0; i < model.length; i++) {
            byClass.put(classes.get(i), model[i]);
        }
        return Collections.unmodifiableMap(byClass);
    }

    private int likeliestPosition() {
        int best = 0;
        for (int i = 1; i < model.length; i++) {
            best = model[i] > model[best] ? i : best;
        }
        return best;
    }

    /** The model's choice; null if no class is known. */
    public @Nullable String likeliest() {
        return classes.isEmpty() ? null : classes.get(likeliestPosition());
    }

    /** The chance of that class; 0 if there is none. */
    public double highest() {
        return classes.isEmpty() ? 0 : model[likeliestPosition()];
    }

    public double loss(String label, long t) {
        return loss(model, label, t);
    }

    public double shadowLoss(String label, long t) {
        return loss(shadow, label, t);
    }

    public double lastLabelLoss(String label, long t) {
        double[] repeating = new double[model.length];
        for (int i = 0; i < repeating.length; i++) {
            repeating[i] = repeating.length == 1 ? 1 : i == last ? REPEAT : (1 - REPEAT) / (repeating.length - 1);
        }
        return loss(repeating, label, t);
    }

    /** The log loss of other probabilities for the same classes. */
    public double loss(double[] others, String label, long t) {
        int position = classes.indexOf(label);
        return position < 0 ? Math.log1p((double) t) : Math.abs(Math.log(others[position]));
    }

    /** Returns the stored ones. */
    public ClassProbabilities transfer(StateStream state) {
        List<String> names = new ArrayList<>(classes);
        state.texts(names);
        double[] own = Arrays.copyOf(model, names.size());
        double[] others = Arrays.copyOf(shadow, names.size());
        state.numbers(own, 0, own.length);
        state.numbers(others, 0, others.length);
        return new ClassProbabilities(List.copyOf(names), own, others, state.size(last + 1) - 1);
    }
}
