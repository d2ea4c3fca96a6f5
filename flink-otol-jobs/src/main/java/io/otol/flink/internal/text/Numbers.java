package io.otol.flink.internal.text;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as people write them: with thousands separators, a decimal comma, a currency or a percent sign. */
public final class Numbers {
    private static final Pattern BASE_64 = Pattern.compile("[A-Za-z0-9+/]{2,}={0,2}");
    private static final String SPACES = " \u00a0\u202f'\u2019";
    private static final Pattern POINT = grouped(",", "\\.");
    private static final Pattern COMMA = grouped(".", ",");
    private static final Pattern DECORATED =
            Pattern.compile("([-+]?)[$€£¥]?[ \u00a0]?([-+]?[\\d.,].*?)[ \u00a0]?[$€£¥%]?");
    private static final Pattern ACCOUNTING = Pattern.compile("^(?:\\((.+)\\)|(.+)-)$");
    private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|∞)");
    private static final Pattern WHOLE = Pattern.compile("(-?\\d+)\\.0+");
    private static final int LONGEST = 400;

    private Numbers() {}

    /** Whether it has the form in which Kafka Connect writes a decimal's bytes. */
    public static boolean mayBeBase64(String text) {
        return text.length() % 4 == 0 && BASE_64.matcher(text).matches();
    }

    private static Pattern grouped(String thousands, String decimal) {
        return Pattern.compile("[-+]?(?:(?:[1-9]\\d{0,2}([" + thousands + SPACES + "])\\d{3}(?:\\1\\d{3})*|\\d+)(?:"
                + decimal + "\\d*)?|" + decimal + "\\d+)(?:[eE][-+]?\\d+)?");
    }

    /** NaN if the text, which is stripped, is not a number in that style. */
    public static double parse(String text, boolean decimalComma) {
        if (text.isEmpty() || text.length() > LONGEST) {
            return Double.NaN;
        }
        if (isPlain(text, decimalComma ? ',' : '.')) {
            return NumberInput.parseDouble(decimalComma ? text.replace(',', '.') : text, true);
        }
        char first = text.charAt(0);
        if (Character.isLetter(first) && first != 'i' && first != 'I') {
            return Double.NaN;
        }
        if (INFINITE.matcher(text).matches()) {
            return first == '-' ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        Matcher decorated = DECORATED.matcher(
                ACCOUNTING.matcher(text.replace('\u2212', '-')).replaceFirst("-$1$2"));
        String bare = decorated.matches() ? decorated.group(1) + decorated.group(2) : "";
        Matcher number = (decimalComma ? COMMA : POINT).matcher(bare);
        if (!number.matches()) {
            return Double.NaN;
        }
        String digits = number.group(1) == null ? bare : bare.replace(number.group(1), "");
        return Double.parseDouble(digits.replace(',', '.'));
    }

    /** The stripped text without this unit at its end, if it has it. */
    public static String withoutUnit(String text, String unit) {
        return text.length() > unit.length() && text.endsWith(unit)
                ? text.substring(0, text.length() - unit.length()).replaceFirst("[ \u00a0\u202f]$", "")
                : text;
    }

    /** For a field whose decimal mark is not settled: with a point if it can be, else with a comma, else NaN. */
    public static double parseWithEitherMark(String text) {
        double withPoint = parse(text, false);
        return Double.isNaN(withPoint) ? parse(text, true) : withPoint;
    }

    private static boolean isPlain(String text, char decimal) {
        int digits = 0;
        int marks = 0;
        for (int i = text.charAt(0) == '-' ? 1 : 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= '0' && c <= '9') {
                digits++;
            } else if (c != decimal || ++marks > 1) {
                return false;
            }
        }
        return digits > 0;
    }

    /** One spelling for 7 and 7.0, which a spreadsheet turns into each other. 007 stays as it is. */
    public static String canonical(String text) {
        if (!text.endsWith("0") || text.indexOf('.') < 0) {
            return text;
        }
        Matcher whole = WHOLE.matcher(text);
        return whole.matches() ? whole.group(1) : text;
    }

    /** Four significant digits, for people. */
    public static String brief(double value) {
        if (!Double.isFinite(value)) {
            return "-";
        }
        double size = Math.abs(value);
        if (size != 0 && (size >= 1e9 || size < 1e-4)) {
            return String.format(Locale.ROOT, "%.3e", value);
        }
        return size >= 1000
                ? count(Math.round(value))
                : BigDecimal.valueOf(value)
                        .round(new MathContext(4))
                        .stripTrailingZeros()
                        .toPlainString();
    }

    public static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** Such as "1 key" and "1,000 keys". */
    public static String count(long value, String noun) {
        return count(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** Such as 12.5%; a dash for NaN. */
    public static String percent(double share) {
        return Double.isFinite(share) ? String.format(Locale.ROOT, "%.1f%%", 100 * share) : "-";
    }
}
