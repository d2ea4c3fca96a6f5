package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.Features;
import io.otol.flink.internal.input.Decoder;
import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.schema.Sample;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Warns of features that all but give the target away, as those do that are known only once it is. */
final class Leaks {
    private static final int FEWEST_ROWS = 50;
    private static final int MOST_FEATURES = 200;
    private static final int MOST_TERMS = 4;
    private static final int ROWS_PER_VALUE = 10;

    /** Of the target's variance. */
    private static final double LEFT_OVER = 0.001;

    private final Map<String, double[]> numbers = new LinkedHashMap<>();
    private final Map<String, List<String>> values = new LinkedHashMap<>();
    private final List<Event> rows;

    private Leaks(List<Event> rows) {
        this.rows = rows;
        for (int row = 0; row < rows.size(); row++) {
            Features features = requireNonNull(rows.get(row).example()).features();
            String[] names = features.names();
            @Nullable String[] categories = features.categories();
            for (int i = 0; i < Math.min(MOST_FEATURES, features.values().length); i++) {
                put(
                        row,
                        names == null ? "x[" + i + "]" : names[i],
                        features.values()[i],
                        categories == null ? null : categories[i]);
            }
        }
    }

    private void put(int row, String name, double value, @Nullable String category) {
        if (values.size() < MOST_FEATURES || values.containsKey(name)) {
            values.computeIfAbsent(name, unused -> new ArrayList<>(Collections.nCopies(rows.size(), "")))
                    .set(row, requireNonNullElse(category, Double.toString(value)));
            if (category == null && Math.abs(value) < 1e30) {
                numbers.computeIfAbsent(name, unused -> new double[rows.size()])[row] = value;
            }
        }
    }

    static void check(Sample sample, Schema schema, Consumer<String> warnings) {
        Decoder decoder = new Decoder(schema);
        List<Event> rows = sample.records().stream()
                .flatMap(record -> decoder.decode(new Frame(record, 0, null), "").stream())
                .flatMap(decoded -> Stream.ofNullable(decoded.event()))
                .filter(event -> event.example() != null && event.hasLabel())
                .limit(Sample.RECORDS)
                .toList();
        if (rows.size() >= FEWEST_ROWS) {
            Leaks leaks = new Leaks(rows);
            List<String> names = schema.values().classes() == null ? leaks.ofNumber() : leaks.ofClass();
            if (!names.isEmpty()) {
                warnings.accept(
                        names.stream().map(Names::quote).collect(Collectors.joining(" and ")) + " all but give"
                                + (names.size() == 1 ? "s" : "")
                                + " the target away. What is not known before the target belongs in --ignore, or the scores flatter");
            }
        }
    }

    /** A sum of a few features, or else a product. */
    private List<String> ofNumber() {
        double[] target = rows.stream().mapToDouble(Event::label).toArray();
        List<String> terms = explaining(target, DoubleUnaryOperator.identity());
        return terms.isEmpty() ? explaining(target, Math::log) : terms;
    }

    /** Forward selection, by Gram and Schmidt. */
    private List<String> explaining(double[] target, DoubleUnaryOperator scale) {
        double[] rest = centred(target, scale);
        double variance = dot(rest, rest);
        Map<String, double[]> candidates = new LinkedHashMap<>();
        numbers.forEach((name, column) -> candidates.put(name, centred(column, scale)));
        List<String> terms = new ArrayList<>();
        while (terms.size() < MOST_TERMS && variance > 0) {
            candidates.values().removeIf(column -> !(dot(column, column) > 0));
            String best = candidates.keySet().stream()
                    .max(Comparator.comparingDouble(name -> gain(requireNonNull(candidates.get(name)), rest)))
                    .orElse(null);
            if (best == null) {
                break;
            }
            double[] taken = requireNonNull(candidates.remove(best));
            terms.add(best);
            Stream.concat(Stream.<double[]>of(rest), candidates.values().stream())
                    .forEach(column -> {
                        double share = dot(column, taken) / dot(taken, taken);
                        Arrays.setAll(column, i -> column[i] - share * taken[i]);
                    });
            if (dot(rest, rest) < LEFT_OVER * variance) {
                return terms;
            }
        }
        return List.of();
    }

    private static double gain(double[] column, double[] rest) {
        return Math.pow(dot(column, rest), 2) / dot(column, column);
    }

    /** A feature with few values, of which none comes with two classes; or a number whose order sorts the classes. */
    private List<String> ofClass() {
        List<String> labels = rows.stream()
                .map(event -> requireNonNullElse(event.labelText(), ""))
                .toList();
        Collection<Long> counts = labels.stream()
                .collect(Collectors.groupingBy(label -> label, Collectors.counting()))
                .values();
        if (rows.size() - Collections.max(counts) < ROWS_PER_VALUE) {
            return List.of();
        }
        return values.keySet().stream()
                .filter(name -> fixes(requireNonNull(values.get(name)), labels)
                        || sorts(numbers.get(name), labels, counts.size()))
                .limit(1)
                .toList();
    }

    private static boolean fixes(List<String> column, List<String> labels) {
        Map<String, String> classes = new HashMap<>();
        return IntStream.range(0, labels.size())
                        .allMatch(i -> classes.computeIfAbsent(column.get(i), unused -> labels.get(i))
                                .equals(labels.get(i)))
                && classes.size() * ROWS_PER_VALUE <= labels.size();
    }

    private static boolean sorts(double @Nullable [] column, List<String> labels, int classes) {
        if (column == null || Arrays.stream(column).distinct().count() * 2 < column.length) {
            return false;
        }
        List<String> ordered = IntStream.range(0, column.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> column[i]))
                .map(labels::get)
                .toList();
        return IntStream.range(1, ordered.size())
                        .filter(i -> !ordered.get(i).equals(ordered.get(i - 1)))
                        .count()
                < classes;
    }

    private static double[] centred(double[] column, DoubleUnaryOperator scale) {
        double mean = Arrays.stream(column).map(scale).average().orElse(0);
        return Arrays.stream(column)
                .map(value -> scale.applyAsDouble(value) - mean)
                .toArray();
    }

    private static double dot(double[] first, double[] second) {
        return IntStream.range(0, first.length)
                .mapToDouble(i -> first[i] * second[i])
                .sum();
    }
}
