package io.otol.flink.internal.input.convert;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Locale;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;

/** A workbook's cell as text. A date is a number there, and only its format tells it from others. */
final class WorkbookCells {
    private static final long MILLIS_IN_A_DAY = 86_400_000;

    /** 31 December 9999. */
    private static final double LAST_DAY = 2_958_465;

    /** Literal text, padding, colours and locales. */
    private static final Pattern DECORATION = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^\\]]*]|(?i:general)");

    private static final Pattern ELAPSED = Pattern.compile("(?i)\\[(h+|m+|s+)]");

    private WorkbookCells() {}

    /** A formula counts as the value that was saved with it. */
    static String text(Cell cell, boolean countsFrom1904) {
        if (!(cell.getValue() instanceof BigDecimal exact)) {
            return cell.getType() == CellType.ERROR ? requireNonNullElse(cell.getRawValue(), "#N/A") : cell.getText();
        }
        double number = exact.doubleValue();
        String format = requireNonNullElse(cell.getDataFormatString(), "");
        String letters = DECORATION.matcher(format).replaceAll("").toLowerCase(Locale.ROOT);
        boolean isTime = letters.chars().anyMatch(c -> "ymdhs".indexOf(c) >= 0)
                || isBuiltInTime(requireNonNullElse(cell.getDataFormatId(), 0));
        if (!isTime
                || number < 0
                || number > LAST_DAY
                || (number > 1 && ELAPSED.matcher(format).find())) {
            return Math.abs(number) < 1e21 && Math.abs(number) > 1e-9
                    ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                    : number == 0 ? "0" : Double.toString(number);
        }
        // Hours that a formula has added up are off by microseconds.
        long millis = Math.round(number * MILLIS_IN_A_DAY);
        if (millis <= MILLIS_IN_A_DAY) {
            return millis == MILLIS_IN_A_DAY
                    ? "24:00"
                    : LocalTime.ofNanoOfDay(millis * 1_000_000).toString();
        }
        LocalDateTime time = (countsFrom1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30))
                .atStartOfDay()
                .plus(Duration.ofMillis(millis));
        return millis % MILLIS_IN_A_DAY == 0 ? time.toLocalDate().toString() : time.toString();
    }

    /** ECMA-376, 18.8.30: the formats of dates and times that have only a number. */
    private static boolean isBuiltInTime(int id) {
        return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
    }
}
