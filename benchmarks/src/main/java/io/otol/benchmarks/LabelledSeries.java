package io.otol.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/**
 * One series with its labelled incidents.
 *
 * @param windows the first and the last row of each incident, in their order
 */
record LabelledSeries(String key, long[] times, double[] labels, List<int[]> windows) {
    /* Of NAB's standard profile: what is not scored, and what a false alert costs beside a missed incident's 1. */
    private static final double PROBATION = 0.15;
    private static final int LONGEST_PROBATION = 750;
    private static final double FALSE_ALERT = 0.11;

    /**
     * Sums over series.
     *
     * @param weeks that were scored
     * @param labelled the rows within incidents
     * @param covered those of them at which an alert was open
     */
    record Tally(double points, int windows, int found, int falseAlerts, double weeks, int labelled, int covered) {
        Tally plus(Tally other) {
            return new Tally(
                    points + other.points,
                    windows + other.windows,
                    found + other.found,
                    falseAlerts + other.falseAlerts,
                    weeks + other.weeks,
                    labelled + other.labelled,
                    covered + other.covered);
        }

        /** Silence is 0, and perfection 100. */
        double score() {
            return 50 * (points + windows) / windows;
        }
    }

    /** From {@code NAME.csv.gz}, with key, time and label, and {@code NAME_windows.csv}, with key, start and end. */
    static List<LabelledSeries> read(Path folder, String name) throws IOException {
        Map<String, List<String[]>> windows = byKey(Files.newInputStream(folder.resolve(name + "_windows.csv")));
        List<LabelledSeries> all = new ArrayList<>();
        byKey(new GZIPInputStream(Files.newInputStream(folder.resolve(name + ".csv.gz"))))
                .forEach((key, rows) -> {
                    long[] times =
                            rows.stream().mapToLong(row -> millis(row[1])).toArray();
                    all.add(new LabelledSeries(
                            key,
                            times,
                            rows.stream()
                                    .mapToDouble(row -> Double.parseDouble(row[2]))
                                    .toArray(),
                            windows.getOrDefault(key, List.of()).stream()
                                    .map(window -> rowsWithin(times, millis(window[1]), millis(window[2])))
                                    .toList()));
                });
        return all;
    }

    private static Map<String, List<String[]>> byKey(InputStream bytes) throws IOException {
        try (BufferedReader in = new BufferedReader(new InputStreamReader(bytes, UTF_8))) {
            return in.lines()
                    .skip(1)
                    .map(line -> line.split(",", -1))
                    .collect(Collectors.groupingBy(cells -> cells[0], LinkedHashMap::new, Collectors.toList()));
        }
    }

    private static long millis(String time) {
        return LocalDateTime.parse(time).toInstant(ZoneOffset.UTC).toEpochMilli();
    }

    private static int[] rowsWithin(long[] times, long start, long end) {
        IntSummaryStatistics rows = IntStream.range(0, times.length)
                .filter(row -> times[row] >= start && times[row] <= end)
                .summaryStatistics();
        return new int[] {rows.getMin(), rows.getMax()};
    }

    /** The rows at which an alert opened, ascending, and those at which one was open. */
    record Alerts(List<Integer> opened, BitSet open) {}

    Tally tally(Alerts alerts) {
        int first = Math.min(LONGEST_PROBATION, (int) (PROBATION * times.length));
        List<int[]> missed = new ArrayList<>(
                windows.stream().filter(window -> window[1] >= first).toList());
        int scored = missed.size();
        double points = 0;
        int falseAlerts = 0;
        for (int row : alerts.opened.stream().filter(row -> row >= first).toList()) {
            int[] latest = windows.stream()
                    .filter(window -> window[0] <= row)
                    .reduce((earlier, later) -> later)
                    .orElse(null);
            if (latest == null || row > latest[1]) {
                falseAlerts++;
                points += FALSE_ALERT
                        * (latest == null ? -1 : sigmoid((row - latest[1]) / Math.max(1.0, latest[1] - latest[0])));
            } else if (missed.remove(latest)) {
                points += sigmoid(-(latest[1] - row + 1.0) / (latest[1] - latest[0] + 1)) / sigmoid(-1);
            }
        }
        int[] labelled = windows.stream()
                .flatMapToInt(window -> IntStream.rangeClosed(Math.max(first, window[0]), window[1]))
                .toArray();
        return new Tally(
                points - missed.size(),
                scored,
                scored - missed.size(),
                falseAlerts,
                (double) (times[times.length - 1] - times[first])
                        / Duration.ofDays(7).toMillis(),
                labelled.length,
                (int) Arrays.stream(labelled).filter(alerts.open::get).count());
    }

    private static double sigmoid(double position) {
        return 2 / (1 + Math.exp(5 * position)) - 1;
    }
}
