package io.otol.flink.internal.input.csv;

import io.otol.flink.internal.input.schema.FieldRoles;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.schema.Syntax;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.UsageException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds a table's delimiter and its header, under any title. */
final class TableLayout {
    private static final int MOST_TITLE_ROWS = 30;

    private TableLayout() {}

    static Syntax resolve(String name, List<String> lines, Schema given, Consumer<String> notes) {
        int comments =
                (int) lines.stream().takeWhile(line -> line.startsWith("#")).count();
        comments = comments == lines.size() ? 0 : comments;
        Syntax syntax = given.syntax();
        String delimiter = syntax.delimiter().isEmpty()
                ? delimiter(lines.subList(comments, lines.size()), given)
                : syntax.delimiter();
        List<List<String>> rows = split(lines, delimiter);
        if (!syntax.columns().isEmpty()) {
            boolean hasHeader =
                    rows.size() > comments && loose(rows.get(comments)).equals(loose(syntax.columns()));
            return syntax.withTable(delimiter, syntax.columns(), comments + (hasHeader ? 1 : 0));
        }
        Schema schema = given.with(syntax.withTable(delimiter, List.of(), 0));
        int header = headerAmongComments(rows, comments, schema);
        header = header >= 0 ? header : comments + findHeader(name, rows.subList(comments, rows.size()), schema);
        List<String> columns =
                names(header < comments ? uncommented(rows.get(header), schema) : rows.get(header), schema);
        // Data may start with a # too, but then it has a row's cells.
        int leading = header + 1;
        while (leading < comments && rows.get(leading).size() != columns.size()) {
            leading++;
        }
        long titles = rows.subList(0, header).stream()
                .filter(row -> Cells.width(row) > 0)
                .count();
        if (titles > 0) {
            notes.accept("skipped " + Numbers.count(titles, "line") + " above the header of " + name);
        }
        return syntax.withTable(delimiter, columns, leading);
    }

    /** Spaces are the last resort: cells hold them too. */
    private static String delimiter(List<String> lines, Schema schema) {
        Optional<String> usual = Cells.DELIMITERS.stream()
                .max(Comparator.comparingLong(delimiter -> regularity(split(lines, delimiter))))
                .filter(best -> regularity(split(lines, best)) > 0);
        boolean namesColumns = usual.filter(best -> split(lines, best).stream()
                        .limit(MOST_TITLE_ROWS)
                        .anyMatch(row -> row.size() > 1 && namesTarget(row, schema)))
                .isPresent();
        if (namesColumns) {
            return usual.orElse(",");
        }
        return Stream.of(Cells.WIDE_GAPS, Cells.GAPS)
                .filter(gaps -> {
                    List<List<String>> rows = split(lines, gaps);
                    int width = usual(rows, List::size);
                    return 10 * regularity(rows) >= 9L * (rows.size() - 1)
                            && regularity(rows) > 0
                            && (usual.isEmpty()
                                    || rows.stream()
                                            .limit(MOST_TITLE_ROWS)
                                            .anyMatch(row -> row.size() == width && namesTarget(row, schema)));
                })
                .findFirst()
                .or(() -> usual)
                .orElse(",");
    }

    private static boolean namesTarget(List<String> row, Schema schema) {
        String target = schema.fields().roles().getOrDefault(Role.TARGET, "");
        return schema.has(Schema.Trait.WIDE)
                ? row.stream().filter(Times::isHeading).count() > 1
                : !target.isEmpty()
                        && (loose(row).contains(Names.loose(target))
                                || loose(row).containsAll(loose(FieldRoles.listedIn(Role.TARGET, target))));
    }

    /** The last of the comments that names the target, unless a row below them does; else −1. */
    private static int headerAmongComments(List<List<String>> rows, int comments, Schema schema) {
        List<List<String>> below = rows.subList(comments, rows.size());
        int usual = usual(below, Cells::width);
        if (below.stream().limit(MOST_TITLE_ROWS).anyMatch(row -> namesTarget(row, schema))) {
            return -1;
        }
        IntPredicate isFull = i -> Cells.width(uncommented(rows.get(i), schema)) >= usual;
        return IntStream.range(0, comments)
                .filter(isFull)
                .filter(i -> namesTarget(uncommented(rows.get(i), schema), schema))
                .max()
                .orElse(comments > 0 && isData(below.get(0)) && isFull.test(comments - 1) ? comments - 1 : -1);
    }

    /** A lone # is a column's name where a delimiter follows it, and so is one that an option names. */
    private static List<String> uncommented(List<String> row, Schema schema) {
        if (row.isEmpty() || schema.namedFields().anyMatch(row.get(0)::equals)) {
            return row;
        }
        String first = row.get(0).replaceFirst("^#+\\s*", "");
        if (first.isEmpty()) {
            return schema.syntax().delimiter().length() > 1 ? row.subList(1, row.size()) : row;
        }
        return Stream.concat(Stream.of(first), row.stream().skip(1)).toList();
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

        int[] candidates = IntStream.range(0, Math.min(rows.size(), MOST_TITLE_ROWS))
                .filter(i -> Cells.width(rows.get(i)) >= Math.max(1, Math.min(usual, 2))
                        && 2 * Cells.width(rows.get(i)) >= usual)
                .takeWhile(i -> !isData(rows.get(i)))
                .toArray();
        for (int i : candidates) {
            if (namesTarget(rows.get(i), schema)) {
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
                    && schema.fields().roles().values().stream()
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
