package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.score.ClassProbabilities;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** A group's model of many classes: a softmax over one set of weights for each. It has no trees, since each class would need its own. */
public final class ClassExpert extends Expert {
    private static final int TERMS = 200_000;
    private static final double TERM_BOOST = 20;

    /** Either side keeps at least this share, since each gives no chance to a class that it has not had. */
    private static final double LEAST_TRUST = 0.01;

    private static final double LEAST_CHANCE = 1e-9;

    /** Of many classes most are rightly unlikely, and would only fill the table. */
    private static final double LEAST_MISS = 1e-4;

    private final int mostClasses;
    private final List<String> classes = new ArrayList<>();
    private final TermWeights weights = new TermWeights(TERMS, TERM_BOOST);

    /** The blend of a key's own chances and the group's, and what a {@link Lesson} needs of it. */
    public record Blend(ClassProbabilities chances, Advice advice) {}

    public ClassExpert(Config config, int mostClasses) {
        super(config);
        this.mostClasses = mostClasses;
    }

    /** @param t the key's round, by which its baseline is charged for a class that it has not had */
    public Blend advise(Question question, ClassProbabilities own, long t) {
        double[] shared = chances(question, false);
        double trust = classes.isEmpty()
                ? 0
                : own.classes().isEmpty()
                        ? 1
                        : Vectors.clamp(trustOf(question.profile()), LEAST_TRUST, 1 - LEAST_TRUST);
        Set<String> union = new LinkedHashSet<>(own.classes());
        union.addAll(classes);
        List<String> all = List.copyOf(union);
        double[] blended = Arrays.copyOf(own.model(), all.size());
        double[] shadow = Arrays.copyOf(own.shadow(), all.size());
        Arrays.fill(shadow, own.shadow().length, shadow.length, 1 / (t + 1.0));
        float[] gaps = new float[all.size()];
        for (int i = 0; i < blended.length; i++) {
            int place = classes.indexOf(all.get(i));
            double gap = (place < 0 ? 0 : shared[place]) - blended[i];
            gaps[i] = (float) gap;
            blended[i] = Math.max(LEAST_CHANCE, blended[i] + trust * gap);
        }
        return new Blend(
                new ClassProbabilities(all, blended, shadow, own.last()),
                new Advice(0, 1, (double) question.profile().experience(), 0, 0, trust, gaps));
    }

    private double[] chances(Question question, boolean learns) {
        columns.fill(inputs, question, learns);
        inputs.dense[0] = 1;
        for (int i = 0; i < inputs.width; i++) {
            if (inputs.dense[i] != 0) {
                inputs.term(i, inputs.dense[i], -1);
            }
        }
        inputs.term(Hashing.of(question.profile().lastClass), 1, -1);
        double[] margins = new double[classes.size()];
        for (int place = 0; place < margins.length; place++) {
            for (int term = 0; term < inputs.terms; term++) {
                margins[place] += weights.weight(hashOf(term, place)) * inputs.values[term];
            }
        }
        double highest = Arrays.stream(margins).max().orElse(0);
        Arrays.setAll(margins, place -> StrictMath.exp(margins[place] - highest));
        Vectors.scale(1 / Arrays.stream(margins).sum(), margins);
        return margins;
    }

    private long hashOf(int term, int place) {
        return Hashing.mix(Hashing.mix(inputs.hashes[term]) + place);
    }

    @Override
    void teachKey(Lesson lesson) {
        KeyProfile key = lesson.question().profile();
        if (lesson.importance() > 0 && lesson.chances().classes().contains(lesson.className())) {
            learnKeysTrust(
                    key,
                    (long) lesson.advice().own(),
                    gapOf(lesson),
                    lesson.advice().trust(),
                    alongGap(lesson));
        }
        key.learnClass(lesson.question(), lesson.className());
    }

    private static double gapOf(Lesson lesson) {
        float[] gaps = lesson.advice().row();
        return Math.sqrt(IntStream.range(0, gaps.length)
                .mapToDouble(i -> gaps[i] * gaps[i])
                .sum());
    }

    /** By the Brier score: the log loss's curvature is unbounded, and would hold the trust wherever it once was low. */
    private static Descent alongGap(Lesson lesson) {
        float[] gaps = lesson.advice().row();
        int said = lesson.chances().classes().indexOf(lesson.className());
        double pull = IntStream.range(0, gaps.length)
                .mapToDouble(
                        i -> gaps[i] * ((i == said ? 1 : 0) - lesson.chances().model()[i]))
                .sum();
        double gap = gapOf(lesson);
        return new Descent(gap > 0 ? pull / gap : 0, 1);
    }

    @Override
    void teachGroup(Lesson lesson) {
        String label = lesson.className();
        if (lesson.chances().classes().contains(label)) {
            learnGroupsTrust(
                    (long) lesson.advice().own(), gapOf(lesson), lesson.advice().trust(), alongGap(lesson));
        }
        if (classes.size() < mostClasses && !classes.contains(label)) {
            classes.add(label);
        }
        double[] chances = chances(lesson.question(), true);
        for (int place = 0; place < chances.length; place++) {
            learn(place, chances[place], classes.get(place).equals(label), lesson.importance());
        }
        countRound();
    }

    private void learn(int place, double chance, boolean isRight, double importance) {
        double descent = importance * ((isRight ? 1 : 0) - chance);
        if (Math.abs(descent) < LEAST_MISS * importance) {
            return;
        }
        double variance = 0;
        for (int term = 0; term < inputs.terms; term++) {
            variance += weights.variance(hashOf(term, place)) * inputs.values[term] * inputs.values[term];
        }
        double weight = importance * chance * (1 - chance);
        // Newton's step overshoots where a class is badly wrong, since its curvature vanishes there.
        double innovation = 1 + Math.max(weight, Math.abs(descent) / 4) * variance;
        for (int term = 0; term < inputs.terms; term++) {
            weights.learn(hashOf(term, place), inputs.values[term], descent / innovation, weight / innovation);
        }
    }

    @Override
    public Map<String, Double> drivers() {
        return Map.of();
    }

    @Override
    public void transfer(StateStream state) {
        super.transfer(state);
        state.texts(classes);
        weights.transfer(state);
    }
}
