package io.otol.flink.internal.text;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds the name that a user meant, and shows users' text safely in messages. */
public final class Names {
    private static final int SHOWN = 60;
    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\u200b\\ufeff]++|(?<![\\s\\p{Z}\\u200b\\ufeff])[\\s\\p{Z}\\u200b\\ufeff]++$");

    private Names() {}

    /** What two names share if they differ only in case, spaces, underscores and hyphens. */
    public static String loose(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[\\s\u00a0_-]", "");
    }

    /** Up to three, nearest first. */
    public static List<String> nearest(String name, Collection<String> known) {
        return known.stream()
                .sorted(Comparator.comparingInt(other -> distance(name, other)))
                .limit(3)
                .toList();
    }

    /** The number of edits between them; swapping two neighbours is one. */
    public static int distance(String first, String second) {
        String a = loose(cut(first));
        String b = loose(cut(second));
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
                edits[i][j] = Math.min(edits[i - 1][j - 1] + change, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }

    /** In quotes, and cut short if it is long. */
    public static String quote(String text) {
        return "'" + cut(text) + "'";
    }

    /** The first few names, and how many more there are. */
    public static String list(Collection<String> names, int most) {
        String shown = names.stream().limit(most).map(Names::cut).collect(Collectors.joining(", "));
        return names.size() <= most ? shown : shown + " and " + (names.size() - most) + " more";
    }

    /** On one line, and with nothing that a terminal would obey. */
    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\u2028\u2029\\x{202a}-\\x{202e}\\x{2066}-\\x{2069}]+", " ");
    }

    private static String cut(String text) {
        if (text.length() <= SHOWN) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(SHOWN - 1)) ? SHOWN - 1 : SHOWN) + "...";
    }

    /** Without padding, and composed. */
    public static String normal(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x80) {
                return Normalizer.normalize(PADDING.matcher(text).replaceAll(""), Normalizer.Form.NFC);
            }
        }
        return text.strip();
    }
}
