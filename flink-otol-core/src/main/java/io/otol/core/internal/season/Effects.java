package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/**
 * What standardised features add to the seasons, by a Kalman filter that keeps only variances. Profiles take labels less
 * this, so that last week's price is not mistaken for a season. It learns only from how features change: one that moves
 * slowly cannot be told from the level. The first input is the intercept, which it skips.
 */
final class Effects {
    private static final double PRIOR = 0.05;
    private static final double DRIFT = 3e-5;
    private static final double SLOW = 0.02;

    /** A weight counts once its square is so many times its variance. */
    private static final double DOUBT = 12;

    /** In the label's deviations. While those are still far too small, one residual could set a weight for good. */
    private static final double REACH = 8;

    private static final int WEIGHT = 0;
    private static final int VARIANCE = 1;
    private static final int LAST = 2;
    private static final int MEAN = 3;
    private static final int STRIDE = 4;

    /** For each feature, the four numbers above. */
    private float[] state = {};

    private long count;

    /** The mean square of the residuals. */
    private double noise = 1;

    /** How far these features move the label from where recent ones would, in its deviations. */
    double of(double[] inputs) {
        double sum = 0;
        for (int i = 1, at = 0; i < inputs.length && at < state.length; i++, at += STRIDE) {
            sum += trusted(at) * (inputs[i] - state[at + MEAN]);
        }
        return sum;
    }

    /** The weight, shrunk to 0 unless it stands clear of its own uncertainty. */
    private double trusted(int at) {
        double weight = state[at + WEIGHT];
        double doubt = DOUBT * noise * state[at + VARIANCE];
        return weight * weight > doubt ? weight - doubt / weight : 0;
    }

    /** Learns from what was left of a label after the seasons and {@link #of}. */
    void learn(double[] inputs, double given) {
        double residual = Vectors.clamp(given, -REACH, REACH);
        int known = state.length;
        if ((inputs.length - 1) * STRIDE > known) {
            state = Arrays.copyOf(state, (inputs.length - 1) * STRIDE);
            for (int at = known; at < state.length; at += STRIDE) {
                state[at + VARIANCE] = (float) PRIOR;
            }
        }
        double total = 1;
        double left = residual;
        for (int i = 1, at = 0; i < inputs.length; i++, at += STRIDE) {
            double change = inputs[i] - state[at + LAST];
            total += state[at + VARIANCE] * change * change;
            // The residual is that of the trusted weights. About half of a change is news to the seasons.
            left -= (state[at + WEIGHT] - trusted(at)) * change / 2;
        }
        double rate = Math.max(SLOW, 1.0 / ++count);
        noise += Math.max(SLOW, 1.0 / (count + 1)) * (residual * residual - noise);
        for (int i = 1, at = 0; i < inputs.length; i++, at += STRIDE) {
            double change = inputs[i] - state[at + LAST];
            double gain = state[at + VARIANCE] * change;
            state[at + WEIGHT] += (float) (gain * left / total);
            state[at + VARIANCE] += (float) ((gain == 0 ? 0 : DRIFT) - gain * gain / total);
            state[at + LAST] = (float) inputs[i];
            state[at + MEAN] += (float) (rate * (inputs[i] - state[at + MEAN]));
        }
    }

    /** That of an input. */
    double weight(int input) {
        return input > 0 && input * STRIDE <= state.length ? trusted((input - 1) * STRIDE) : 0;
    }

    /** Writes it for {@link #read}. */
    void write(StateWriter out) {
        out.count(count);
        out.number(noise);
        out.count(state.length);
        out.floats(state, 0, state.length);
    }

    /** Becomes what {@link #write} wrote. */
    void read(StateReader in) {
        count = in.count();
        noise = in.number();
        state = new float[in.length()];
        in.floats(state, 0, state.length);
    }
}
