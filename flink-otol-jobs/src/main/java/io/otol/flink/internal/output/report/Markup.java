package io.otol.flink.internal.output.report;

import io.otol.flink.internal.text.Names;
import java.util.List;
import java.util.stream.Collectors;

/** Users' text as text, in HTML and SVG. */
final class Markup {
    private Markup() {}

    static String escape(String text) {
        return Names.printable(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    static String tag(String name, String text) {
        return "<" + name + ">" + escape(text) + "</" + name + ">\n";
    }

    /** The first row is the header. */
    static String table(List<List<String>> rows) {
        StringBuilder html = new StringBuilder("<div class=\"scroll\"><table>\n");
        for (int i = 0; i < rows.size(); i++) {
            String cell = i == 0 ? "th" : "td";
            html.append(rows.get(i).stream()
                    .map(text -> tag(cell, text).strip())
                    .collect(Collectors.joining("", "<tr>", "</tr>\n")));
        }
        return html.append("</table></div>\n").toString();
    }
}
