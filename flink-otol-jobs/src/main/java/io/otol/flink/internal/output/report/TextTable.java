package io.otol.flink.internal.output.report;

import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** A table for a terminal: the first column to the left, the others to the right. */
public final class TextTable {
    private TextTable() {}

    /** All rows have as many cells as the first. */
    public static String of(List<List<String>> rows) {
        int[] widths = new int[rows.get(0).size()];
        Arrays.setAll(
                widths,
                column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0));
        StringJoiner text = new StringJoiner("\n");
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < widths.length; column++) {
                String padding = " ".repeat(widths[column] - row.get(column).length());
                line.append("  ").append(column == 0 ? row.get(column) + padding : " " + padding + row.get(column));
            }
            text.add(line.toString().stripTrailing());
        }
        return text.toString();
    }
}
