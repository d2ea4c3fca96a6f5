package io.otol.flink.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded events as JSON. */
public final class Streams {
    private Streams() {}

    public static List<String> labelled(int count, int keys) {
        return IntStream.range(0, count)
                .mapToObj(i -> "{" + event(i, keys) + ",\"y\":" + label(i, keys) + "}")
                .toList();
    }

    /** Each label comes so many events after its own. The last ones come at the end. */
    public static List<String> withLateLabels(int count, int keys, int delay, boolean labelsHaveKeys) {
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < count + delay; i++) {
            if (i < count) {
                lines.add("{\"id\":\"e" + i + "\"," + event(i, keys) + "}");
            }
            int due = i - delay;
            if (due >= 0) {
                lines.add("{" + (labelsHaveKeys ? key(due, keys) + "," : "") + "\"id\":\"e" + due + "\",\"ts\":"
                        + time(i) + ",\"y\":" + label(due, keys) + "}");
            }
        }
        return lines;
    }

    /** Each key's load by the hour, with a daily rhythm and a gap every so often. */
    public static List<String> hourly(int count, int keys) {
        return IntStream.range(0, count)
                .mapToObj(i -> "{" + key(i, keys) + ",\"ts\":" + hour(i, keys) * 3600 + ",\"x\":{\"a\":"
                        + features(i)[0] + "},\"y\":" + load(i, keys) + "}")
                .toList();
    }

    /** Since the epoch. */
    public static long hour(long i, int keys) {
        return 480_000 + i / keys + 5 * (i / keys / 100);
    }

    public static double load(long i, int keys) {
        return Math.rint(1000
                        * (50 + 20 * StrictMath.sin(hour(i, keys) * Math.PI / 12) + features(i)[0] + features(i)[1]))
                / 1000;
    }

    private static String event(int i, int keys) {
        return key(i, keys) + ",\"ts\":" + time(i) + ",\"x\":" + Arrays.toString(features(i));
    }

    private static String key(int i, int keys) {
        return "\"key\":\"k" + i % keys + "\"";
    }

    private static long time(int i) {
        return 1_700_000_000L + i;
    }

    public static double[] features(long i) {
        return new SplittableRandom(i)
                .ints(3, -1000, 1000)
                .mapToDouble(whole -> whole / 500.0)
                .toArray();
    }

    public static double label(long i, int keys) {
        double[] x = features(i);
        return Math.rint(1000
                        * ((1 + i % keys % 3) * x[0]
                                - StrictMath.sin(i / 900.0) * x[1]
                                + 0.1 * new SplittableRandom(-i).nextGaussian()))
                / 1000;
    }
}
