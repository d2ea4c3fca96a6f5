package io.otol.core.internal.math;

/** Dense vector arithmetic, summed in a fixed order so that a replay repeats every bit. */
public final class Vectors {
    private Vectors() {}

    /** ⟨a, b⟩, over the length of a. */
    public static double dot(double[] a, double[] b) {
        // The JIT may not reorder a sum, so four chains are what keeps the processor busy.
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i < a.length - 3; i += 4) {
            s0 += a[i] * b[i];
            s1 += a[i + 1] * b[i + 1];
            s2 += a[i + 2] * b[i + 2];
            s3 += a[i + 3] * b[i + 3];
        }
        for (; i < a.length; i++) {
            s0 += a[i] * b[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /**
     * Copies the source over the whole target, or over all but its first entry, and returns the target's squared norm
     * with the very bits of {@link #dot}. One pass costs less than those two calls.
     */
    public static double copyToEnd(double[] source, double[] target) {
        int kept = target.length - source.length;
        if (target.length < 4) {
            System.arraycopy(source, 0, target, kept, source.length);
            return dot(target, target);
        }
        double s0 = kept > 0 ? target[0] * target[0] : square(source[0], target, 0);
        double s1 = square(source[1 - kept], target, 1);
        double s2 = square(source[2 - kept], target, 2);
        double s3 = square(source[3 - kept], target, 3);
        int i = 4;
        for (; i < target.length - 3; i += 4) {
            s0 += square(source[i - kept], target, i);
            s1 += square(source[i + 1 - kept], target, i + 1);
            s2 += square(source[i + 2 - kept], target, i + 2);
            s3 += square(source[i + 3 - kept], target, i + 3);
        }
        for (; i < target.length; i++) {
            s0 += square(source[i - kept], target, i);
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** Stores a value, and returns its square. */
    private static double square(double value, double[] target, int at) {
        target[at] = value;
        return value * value;
    }

    public static double norm(double[] a) {
        return Math.sqrt(dot(a, a));
    }

    public static double squaredDistance(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        }
        return sum;
    }

    /** out = a·u + b·v; out may be u or v. */
    public static void combine(double a, double[] u, double b, double[] v, double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] = a * u[i] + b * v[i];
        }
    }

    /** target += factor·source. */
    public static void add(double factor, double[] source, double[] target) {
        for (int i = 0; i < target.length; i++) {
            target[i] += factor * source[i];
        }
    }

    /** target ·= factor. */
    public static void scale(double factor, double[] target) {
        for (int i = 0; i < target.length; i++) {
            target[i] *= factor;
        }
    }

    public static void copy(double[] source, double[] target) {
        System.arraycopy(source, 0, target, 0, target.length);
    }

    /** The nearest value from low to high. NaN stays NaN. */
    public static double clamp(double value, double low, double high) {
        return value < low ? low : value > high ? high : value;
    }
}
