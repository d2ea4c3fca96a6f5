package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Vectors;

/** What is known of one name: each filter's mean and variance of its weight. It is a view of a row of floats, which a table packs closely. */
final class Entry {
    /** A number counts up to this many times its usual size. */
    private static final double REACH = 5;

    private static final double SIZE_RATE = 0.02;

    /** The place of the usual size of its value, which is divided out so that no unit enters. */
    private static final int SIZE = 0;

    /** That of the sum of the squares of its inputs. It fades once the table is full. */
    private static final int MASS = 1;

    /** From here on, for each filter, the mean and then the variance. */
    private static final int BELIEFS = 2;

    private final float[] floats;
    private final int start;

    Entry(float[] floats, int start) {
        this.floats = floats;
        this.start = start;
    }

    /** The length of a row. */
    static int width(int filters) {
        return BELIEFS + 2 * filters;
    }

    /** Makes it that of a new name. */
    void start(Term first, float[] priors, double share) {
        floats[start + SIZE] = (float) Math.max(Float.MIN_NORMAL, Math.abs(first.value()));
        floats[start + MASS] = 0;
        for (int filter = 0; filter < priors.length; filter++) {
            believe(filter, 0, (float) (share * priors[filter]));
        }
    }

    float mean(int filter) {
        return floats[start + BELIEFS + 2 * filter];
    }

    float variance(int filter) {
        return floats[start + BELIEFS + 2 * filter + 1];
    }

    void believe(int filter, float mean, float variance) {
        floats[start + BELIEFS + 2 * filter] = mean;
        floats[start + BELIEFS + 2 * filter + 1] = variance;
    }

    double input(Term term) {
        return term.share() * Vectors.clamp(term.value() / size(), -REACH, REACH);
    }

    void observe(Term term, double input) {
        floats[start + MASS] += (float) (input * input);
        double value = Math.abs(term.value());
        double size = size();
        float next = (float) (size + SIZE_RATE * ((value < REACH * size ? value : REACH * size) - size));
        floats[start + SIZE] = next > Float.MIN_NORMAL ? next : Float.MIN_NORMAL;
    }

    double size() {
        return floats[start + SIZE];
    }

    double mass() {
        return floats[start + MASS];
    }

    void fade(float factor) {
        floats[start + MASS] *= factor;
    }

    double weight(double[] shares) {
        double weight = 0;
        for (int filter = 0; filter < shares.length; filter++) {
            weight += shares[filter] * mean(filter);
        }
        return weight;
    }

    void copyFrom(Entry other, int width) {
        System.arraycopy(other.floats, other.start, floats, start, width);
    }

    void transfer(StateStream state, int width) {
        state.floats(floats, start, width);
    }
}
