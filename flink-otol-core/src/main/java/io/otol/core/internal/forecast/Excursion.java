package io.otol.core.internal.forecast;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The end of a series that has lately left all that it did before: on a ramp, as in a leak, or to a plateau, as in an outage. The smoothers are weighed
 * by their past, and would take either for a swing.
 *
 * @param base the level that a plateau has left; that of a ramp's last step
 * @param height of a plateau
 * @param slope of a ramp
 * @param length in steps
 * @param noise the mean distance of its labels from their course
 */
record Excursion(double base, double height, double slope, int length, double noise, Decomposition seasons) {
    static final int SHORTEST_RAMP = 8;

    /** Fewer labels are outliers. */
    private static final int SHORTEST_PLATEAU = 3;

    /** A series is at least so many times as long as its excursion. */
    private static final int PAST = 4;

    /** A ramp has moved so many times as far as the series did before in as many steps, and the second times its noise. */
    private static final double UNPRECEDENTED = 3;

    private static final double STRAIGHT = 25;

    /** A plateau lies so many times as far out as nine in ten earlier labels do: ten deviations of a bell curve. */
    private static final double FAR = 6;

    /** It is expected to go on for about so many times as long again. */
    private static final double LIFE = 8;

    /** The mean error of a ramp's further move, as a share of that. */
    private static final double DOUBT = 0.25;

    /** Null if the series ends in none. */
    static @Nullable Excursion of(double[] labels, int[] periods) {
        Excursion rough = against(new Decomposition(labels, periods, Decomposition.Fit.ROBUST), labels);
        if (rough == null || periods.length == 0) {
            return rough;
        }
        // A season of two or three turns takes in a part of the excursion, so it is fitted again without that.
        double[] before = Samples.of(labels.length, t -> t < labels.length - rough.length ? labels[t] : Double.NaN);
        return requireNonNullElse(against(new Decomposition(before, periods, Decomposition.Fit.ROBUST), labels), rough);
    }

    private static @Nullable Excursion against(Decomposition parts, double[] labels) {
        double[] plain = Samples.of(labels.length, t -> labels[t] - parts.season(t));
        Excursion longest = null;
        for (int length = SHORTEST_RAMP; length <= labels.length / PAST; length += length / 4) {
            Excursion ramp = ramp(plain, length, parts);
            longest = ramp == null ? longest : ramp;
        }
        return longest != null ? longest : plateau(plain, parts);
    }

    private static @Nullable Excursion ramp(double[] plain, int length, Decomposition parts) {
        double[] tail = Arrays.copyOfRange(plain, plain.length - length, plain.length);
        double[] line = Samples.localLine(tail, length);
        double move = line[length - 1] - line[0];
        double noise = Samples.meanSize(Samples.of(length, t -> tail[t] - line[t]));
        // One that has levelled off lies behind its line at the end.
        boolean goesOn = (line[length - 1] - Samples.median(tail, length - 2, length)) * Math.signum(move)
                < 2 * noise + Math.abs(move) / length;
        if (Samples.count(tail) < SHORTEST_RAMP || !(Math.abs(move) > STRAIGHT * noise) || !goesOn) {
            return null;
        }
        double before = Samples.sizeQuantile(Samples.of(past(plain) - length, t -> plain[t + length] - plain[t]), 0.99);
        return Math.abs(move) > UNPRECEDENTED * before
                ? new Excursion(line[length - 1], 0, move / (length - 1), length, noise, parts)
                : null;
    }

    /** So many first steps lie before any excursion. */
    private static int past(double[] plain) {
        return plain.length - plain.length / PAST;
    }

    private static @Nullable Excursion plateau(double[] plain, Decomposition parts) {
        double base = Samples.median(plain, 0, past(plain));
        double far = FAR * Samples.sizeQuantile(Samples.of(past(plain), t -> plain[t] - base), 0.9);
        double side = Math.signum(plain[plain.length - 1] - base);
        int from = plain.length;
        while (from > past(plain) && side * (plain[from - 1] - base) > far) {
            from--;
        }
        int length = plain.length - from;
        if (length < SHORTEST_PLATEAU || from == past(plain) || !(far > 0)) {
            return null;
        }
        double[] latest = Arrays.copyOfRange(plain, plain.length - Math.min(length, SHORTEST_RAMP), plain.length);
        double level = Samples.quantile(latest, 0.5);
        return new Excursion(
                base,
                level - base,
                0,
                length,
                Samples.meanSize(Samples.of(latest.length, t -> latest[t] - level)),
                parts);
    }

    Point at(int position, int distance) {
        double over = distance / (distance + LIFE * length);
        double move = slope * distance * (1 - over);
        return new Point(
                base + height * (1 - over) + move + seasons.season(position),
                noise + DOUBT * Math.abs(move) + 2 * over * (1 - over) * Math.abs(height));
    }
}
