package io.otol.core.internal.global;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Fields;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the global model needs to know of one key, and how far the key trusts it. It does not depend on the group. */
public final class KeyProfile implements StateStream.Stored {
    /** A label counts up to so many of its key's sizes from the level. */
    static final double FARTHEST = 30;

    /* In labels. */
    private static final double FAST_MEMORY = 3;
    private static final double SLOW_MEMORY = 10;
    private static final double LEVEL_MEMORY = 50;

    /** The trees tell ages up to this. */
    private static final int OLDEST = 128;

    private static final int LAGS = 4;

    final BlendShare trust = new BlendShare();
    final UsualFields usual = new UsualFields();
    long age;
    /** The labels that its own model had learned when it joined. */
    private long inherited;

    double level;
    double size;

    /** In the label's units. */
    double usualError;

    /** Among many classes; empty before the first. */
    String lastClass = "";

    private final double[] lags = {Double.NaN, Double.NaN, Double.NaN, Double.NaN};
    private double fastMean;
    private double slowMean;
    private double ownBias;
    private double zeros;
    private long latest = Long.MIN_VALUE;

    /** Notes that the key's own model has learned so many labels. */
    public void join(long rounds) {
        inherited = age == 0 ? rounds : inherited;
    }

    /** A key that has joined late goes on alone until its size is known. */
    public boolean takesAdvice() {
        return age >= Math.min((double) inherited, SLOW_MEMORY);
    }

    long experience() {
        return age + inherited;
    }

    /** Its numbers' running means, and its last categories. */
    public Fields usualFields() {
        return usual.fields();
    }

    /** The event's fields, with these as the key usually has them. */
    public Fields usualIn(Fields event, Set<String> names) {
        return usual.replacing(event, names);
    }

    void fill(float[] row, Asked question, double origin, double unit) {
        if (age > 0) {
            for (int lag = 0; lag < LAGS; lag++) {
                row[FixedColumn.LAG_1.at() + lag] = relative(lags[lag], origin, unit);
            }
            row[FixedColumn.FAST_MEAN.at()] = relative(fastMean, origin, unit);
            row[FixedColumn.SLOW_MEAN.at()] = relative(slowMean, origin, unit);
            for (int period = 0; period < question.seasonalLabels().length; period++) {
                row[FixedColumn.DAY_BEFORE.at() + period] = relative(question.seasonalLabels()[period], origin, unit);
            }
            row[FixedColumn.OWN_BIAS.at()] = relative(ownBias, 0, unit);
            row[FixedColumn.NOISE.at()] = relative(usualError, 0, unit);
            row[FixedColumn.ZEROS.at()] = (float) zeros;
            row[FixedColumn.SIZE.at()] = (float) level;
        }
        row[FixedColumn.OWN_PREDICTION.at()] = relative(question.own(), origin, unit);
        row[FixedColumn.AGE.at()] = (float) Math.min(experience(), OLDEST);
        Moment moment = question.moment();
        if (moment != null && latest != Long.MIN_VALUE) {
            row[FixedColumn.GAP.at()] = (float) (moment.time() - latest);
        }
    }

    static float relative(double value, double origin, double unit) {
        return (float) Vectors.clamp((value - origin) / unit, -FARTHEST, FARTHEST);
    }

    /** Takes in a label that was predicted without the group. */
    public void learnAlone(Asked question, double label) {
        learn(question, label, 0, 0);
    }

    void learnClass(Asked question, String name) {
        learnAlone(question, 0);
        lastClass = name;
    }

    /** The errors are those of the prediction that was given out, and of the key's own. */
    void learn(Asked question, double given, double error, double ownError) {
        double most = age > FAST_MEMORY && size > 0 ? FARTHEST * size : Double.POSITIVE_INFINITY;
        double label = Vectors.clamp(given, level - most, level + most);
        if (age > 0) {
            usualError = Descent.usualError(usualError, error, Math.min((double) age, LEVEL_MEMORY));
            ownBias = Ewma.over(ownBias, Vectors.clamp(ownError, -most, most), SLOW_MEMORY);
        }
        double count = (double) ++age;
        System.arraycopy(lags, 0, lags, 1, LAGS - 1);
        lags[0] = label;
        fastMean = Ewma.over(fastMean, label, Math.min(count, FAST_MEMORY));
        slowMean = Ewma.over(slowMean, label, Math.min(count, SLOW_MEMORY));
        double memory = Math.min(count, LEVEL_MEMORY);
        level = Ewma.over(level, label, memory);
        size = Ewma.over(size, Math.abs(label), memory);
        zeros = Ewma.over(zeros, label == 0 ? 1 : 0, memory);
        usual.add(question.fields(), memory);
        Moment moment = question.moment();
        if (moment != null && moment.order() == Moment.Order.LATEST) {
            latest = moment.time();
        }
    }

    @Override
    public void transfer(StateStream state) {
        trust.transfer(state);
        usual.transfer(state);
        age = state.count(age);
        inherited = state.count(inherited);
        latest = state.bits(latest);
        lastClass = state.text(lastClass);
        state.numbers(lags, 0, LAGS);
        level = state.number(level);
        size = state.number(size);
        usualError = state.number(usualError);
        fastMean = state.number(fastMean);
        slowMean = state.number(slowMean);
        ownBias = state.number(ownBias);
        zeros = state.number(zeros);
    }

    /** What it needs of a question. */
    public interface Asked {
        Fields fields();

        @Nullable
        Moment moment();

        double own();

        double[] seasonalLabels();
    }
}
