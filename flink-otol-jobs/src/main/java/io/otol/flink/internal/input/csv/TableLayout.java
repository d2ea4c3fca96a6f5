package io.otol.flink.internal.input.csv;

import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds a table's delimiter and its header, under any title. */
final class TableLayout {
    private static final int MOST_TITLE_ROWS = 30;

    private TableLayout() {}

    /** Completes the schema, and returns the rows of data. */
    static List<List<String>> resolve(String name, List<String> lines, Schema schema, Consumer<String> notes) {
        if (schema.delimiter.isEmpty()) {
            schema.delimiter = Cells.DELIMITERS.stream()
                    .max(Comparator.comparingLong(delimiter -> regularity(split(lines, delimiter))))
                    .filter(best -> regularity(split(lines, best)) > 0)
                    .orElse(",");
        }
        List<List<String>> rows = split(lines, schema.delimiter);
        if (!schema.columns.isEmpty()) {
            boolean hasHeader = !rows.isEmpty() && loose(rows.get(0)).equals(loose(schema.columns));
            schema.leadingRecords = hasHeader ? 1 : 0;
        } else {
            int header = findHeader(name, rows, schema);
            schema.columns = names(rows.get(header), schema);
            schema.leadingRecords = header + 1;
            long titles = rows.subList(0, header).stream()
                    .filter(row -> Cells.width(row) > 0)
                    .count();
            if (titles > 0) {
                notes.accept("skipped " + Numbers.count(titles, "line") + " above the header of " + name);
            }
        }
        return rows.subList(schema.leadingRecords, rows.size());
    }

    static List<List<String>> split(List<String> lines, String delimiter) {
        return lines.stream().map(new Cells(delimiter)::splitOrEmpty).toList();
    }

    /** How many rows have the usual number of cells, if that is more than one. */
    private static long regularity(List<List<String>> rows) {
        int usual = usual(rows, List::size);
        return usual < 2
                ? 0
                : rows.stream()
                        .filter(row -> row.size() == usual || Cells.width(row) == usual)
                        .count();
    }

    private static int usual(List<List<String>> rows, ToIntFunction<List<String>> size) {
        return rows.stream()
                .filter(row -> Cells.width(row) > 0)
                .collect(Collectors.groupingBy(size::applyAsInt, TreeMap::new, Collectors.counting()))
                .descendingMap()
                .entrySet()
                .stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** The first row of full width that names the target; else the first that is full of names. */
    private static int findHeader(String name, List<List<String>> rows, Schema schema) {
        int usual = usual(rows, Cells::width);
        String target = Names.loose(schema.roles.getOrDefault(Role.TARGET, ""));
        int[] candidates = IntStream.range(0, Math.min(rows.size(), MOST_TITLE_ROWS))
                .filter(i -> Cells.width(rows.get(i)) >= Math.max(1, Math.min(usual, 2))
                        && 2 * Cells.width(rows.get(i)) >= usual)
                .takeWhile(i -> !isData(rows.get(i)))
                .toArray();
        for (int i : candidates) {
            if (loose(rows.get(i)).contains(target)) {
                return i;
            }
        }
        for (int i : candidates) {
            if (Cells.width(rows.get(i)) >= usual) {
                return i;
            }
        }
        if (candidates.length > 0) {
            return candidates[0];
        }
        throw new UsageException(
                usual == 0 ? name + " has no rows" : name + " has no header: name its columns with --columns");
    }

    /** Columns that are numbered, or named for years, count up. Other numbers are data. */
    private static boolean isData(List<String> row) {
        double[] numbers = row.stream()
                .mapToDouble(Numbers::parseWithEitherMark)
                .filter(Double::isFinite)
                .toArray();
        boolean countsUp = numbers.length > 1
                && IntStream.range(1, numbers.length).allMatch(i -> numbers[i] == numbers[i - 1] + 1);
        return !countsUp
                && numbers.length > 0
                && numbers.length
                        == row.stream().filter(cell -> !cell.isEmpty()).count();
    }

    private static List<String> names(List<String> header, Schema schema) {
        List<String> names = new ArrayList<>();
        Map<String, Integer> seen = new HashMap<>();
        for (String name : header.subList(0, Cells.width(header))) {
            int count = name.isEmpty() ? 1 : seen.merge(name, 1, Integer::sum);
            if (count > 1
                    && schema.roles.values().stream()
                            .anyMatch(role -> Names.loose(role).equals(Names.loose(name)))) {
                throw new UsageException("the header has " + Names.quote(name) + " twice: rename one of them");
            }
            names.add(count > 1 ? name + " (" + count + ")" : name);
        }
        return List.copyOf(names);
    }

    private static List<String> loose(List<String> names) {
        return names.subList(0, Cells.width(names)).stream().map(Names::loose).toList();
    }
}
