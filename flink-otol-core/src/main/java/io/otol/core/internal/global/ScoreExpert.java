package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import java.util.Map;

/** A group's model of a number, or of the margin between two classes. */
public final class ScoreExpert extends Expert {
    /* With 100 columns each takes about 9 MB of the heap. */
    private static final int WINDOW = 16384;
    private static final int TERMS = 80000;

    /** Next to no prior for a number, whose noise may be any share of its size. */
    private static final double NUMBER_PRIOR = 100;

    private static final double MARGIN_PRIOR = 1;
    private static final double MARGIN_BOOST = 6;

    /* In labels of any key. */
    private static final double FAST_MEMORY = 50;
    private static final double SLOW_MEMORY = 1000;

    /** In usual errors: the most by which one label moves what the keys have in common. */
    private static final double COMMON_CLIP = 3;

    /** Besides each key's first label, one in so many teaches what a new key is like. */
    private static final int FIRST_GUESS_EVERY = 16;

    /* A key weighs more if it is large and less if it is noisy, as it does in a sum of the keys' errors; but only so much. */
    private static final double HEAVIEST = 4;
    private static final double CALMEST = 4;
    /** In labels. Before that a key's errors are those of its youth. */
    private static final int SETTLED = 20;

    /** Up to this age the error at hand stands in for its usual one. */
    private static final int FEWEST_ERRORS = 2;

    /* A key is wild if its errors are so many times the usual ones, or its size is. */
    private static final double WILD = 4;
    private static final double WILD_SIZE = 100;

    private final boolean classifies;
    private final Loss loss;
    private final Regressor regressor;
    private final FirstGuess first;
    private double commonFast;
    private double commonSlow;
    private double commonError;

    /** Of the logarithms of the keys' sizes. */
    private final NumberScale logSizes = new NumberScale();

    public ScoreExpert(Config config) {
        super(config);
        classifies = config.classifies();
        loss = classifies
                ? Losses.logistic()
                : config.loss().dependsOnResidualOnly() && config.loss().isConvex() ? config.loss() : Losses.squared();
        regressor = new Regressor(
                loss,
                new LinearModel(
                        classifies ? MARGIN_PRIOR : NUMBER_PRIOR,
                        new TermWeights(TERMS, classifies ? MARGIN_BOOST : 1)),
                WINDOW);
        first = new FirstGuess(loss);
    }

    public Advice advise(Question question) {
        KeyProfile key = question.profile();
        columns.fill(inputs, question, false);
        if (!classifies && key.age == 0) {
            return new Advice(0, 0, question.own(), 0, first.predict(inputs), trustOf(key), new float[0]);
        }
        double level = classifies ? 0 : key.level;
        double unit = classifies ? 1 : key.size > 0 ? key.size : StrictMath.exp(logSizes.centre());
        key.fill(inputs.row, question, level, unit);
        inputs.divideValues(relativeSize(unit));
        inputs.row[FixedColumn.COMMON_FAST.at()] = (float) commonFast;
        inputs.row[FixedColumn.COMMON_SLOW.at()] = (float) commonSlow;
        inputs.row[FixedColumn.COMMON_ERROR.at()] = (float) commonError;
        double ofTrees = regressor.score(inputs);
        double trust = regressor.rounds() == 0 ? 0 : trustOf(key);
        return new Advice(
                level,
                unit,
                (question.own() - level) / unit,
                ofTrees,
                regressor.blended(inputs.row, ofTrees),
                trust,
                inputs.copyOfRow());
    }

    /** The linear model's prediction. The trees rest on the key's own, which knows nothing of a feature that the key has never seen change. */
    public double withoutOwn(Question question) {
        Advice advice = advise(question);
        return advice.unit() == 0 ? 0 : advice.level() + advice.unit() * advice.row()[FixedColumn.LINEAR_SCORE.at()];
    }

    /** Half the width of a first prediction's interval; NaN if it cannot tell yet. */
    public double firstRadius(double prediction, double coverage) {
        return first.radius(prediction, coverage);
    }

    @Override
    void teachKey(Lesson lesson) {
        KeyProfile key = lesson.question().profile();
        Advice given = lesson.advice();
        double label = lesson.label();
        if (lesson.importance() > 0 && given.unit() != 0) {
            double target = KeyProfile.relative(label, given.level(), given.unit());
            learnKeysTrust(
                    key,
                    ageAt(given),
                    gapOf(given),
                    given.trust(),
                    Descent.of(
                            loss,
                            given.blend(),
                            target,
                            key.usualError / given.unit(),
                            Math.min(HEAVIEST, lesson.importance())));
        }
        double own = given.level() + given.unit() * given.own();
        key.learn(lesson.question(), label, missOf(given.value(), label), given.unit() == 0 ? 0 : missOf(own, label));
    }

    private static long ageAt(Advice given) {
        return (long) given.row()[FixedColumn.AGE.at()];
    }

    private static double gapOf(Advice given) {
        return Vectors.clamp(given.shared() - given.own(), -KeyProfile.FARTHEST, KeyProfile.FARTHEST);
    }

    @Override
    void teachGroup(Lesson lesson) {
        Question question = lesson.question();
        KeyProfile key = question.profile();
        Advice given = lesson.advice();
        double label = lesson.label();
        columns.fill(inputs, question, true);
        double weight = Math.min(HEAVIEST, lesson.importance());
        boolean isFirst = given.unit() == 0;
        double calm = isFirst || classifies ? 1 : calmOf(key, given, label);
        double size = key.age == 0 ? Math.abs(label) : key.size;
        if (!classifies && size > 0) {
            logSizes.add(StrictMath.log(size));
        }
        if (!isFirst) {
            teach(
                    given,
                    KeyProfile.relative(label, given.level(), given.unit()),
                    classifies ? weight : weight * calm * relativeSize(given.unit()));
        }
        if (!classifies && (isFirst || Long.remainderUnsigned(Hashing.mix(~rounds()), FIRST_GUESS_EVERY) == 0)) {
            columns.fill(
                    inputs,
                    new Question(
                            question.key(),
                            new KeyProfile(),
                            question.fields(),
                            question.moment(),
                            0,
                            question.seasonalLabels()),
                    false);
            first.learn(inputs, columns.categorical, label, weight * Math.min(1, calm));
        }
        countRound();
    }

    private double relativeSize(double unit) {
        return Vectors.clamp(unit / StrictMath.exp(logSizes.centre()), 1 / HEAVIEST, HEAVIEST);
    }

    private double missOf(double score, double label) {
        return classifies ? -loss.slope(score, label) : label - score;
    }

    /** The inverse of its errors' size beside the group's; of a wild key, the inverse square. */
    private double calmOf(KeyProfile key, Advice given, double label) {
        double error = key.age > FEWEST_ERRORS ? key.usualError : Math.abs(label - given.value());
        double noisiness = error / given.unit() / regressor.usualError();
        noisiness = noisiness > 0 && Double.isFinite(noisiness) ? noisiness : 1;
        double tame =
                Math.min(1, Math.min(WILD / noisiness, WILD_SIZE * StrictMath.exp(logSizes.centre()) / given.unit()));
        return tame * Math.min(tame < 1 ? tame : CALMEST, key.age > SETTLED ? 1 / noisiness : 1);
    }

    private void teach(Advice given, double target, double weight) {
        inputs.divideValues(relativeSize(given.unit()));
        learnGroupsTrust(
                ageAt(given),
                gapOf(given),
                given.trust(),
                Descent.of(loss, given.blend(), target, regressor.usualError(), weight));
        regressor.learn(inputs, columns.categorical, given.row(), given.trees(), target, weight);
        double most = COMMON_CLIP * regressor.usualError();
        double rate = Math.min(1, weight);
        commonFast += rate * Vectors.clamp(target - commonFast, -most, most) / FAST_MEMORY;
        commonSlow += rate * Vectors.clamp(target - commonSlow, -most, most) / SLOW_MEMORY;
        commonError += rate * (Vectors.clamp(missOf(given.own(), target), -most, most) - commonError) / FAST_MEMORY;
    }

    @Override
    public Map<String, Double> drivers() {
        return columns.drivers(regressor.effects());
    }

    @Override
    public void transfer(StateStream state) {
        super.transfer(state);
        regressor.transfer(state);
        first.transfer(state);
        logSizes.transfer(state);
        commonFast = state.number(commonFast);
        commonSlow = state.number(commonSlow);
        commonError = state.number(commonError);
    }
}
