package io.otol.flink.internal.input.probe;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.text.DateOrder;
import io.otol.flink.internal.text.DateText;
import io.otol.flink.internal.text.Names;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What dates such as 1/13/1948 prove of the order of day and month. */
final class DateOrderProof {
    private static final int MONTHS = 12;

    private final Map<DateOrder, String> proofs = new EnumMap<>(DateOrder.class);
    private DateText.@Nullable Numbered last;
    private String example = "";
    private boolean matters;
    private long yearChanges;
    private long otherChanges;

    void add(String text) {
        DateText.Numbered date = DateText.numbered(text);
        if (date == null) {
            return;
        }
        if ((date.first() > MONTHS) != (date.second() > MONTHS) && Math.max(date.first(), date.second()) <= 31) {
            proofs.putIfAbsent(date.first() > MONTHS ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST, text);
        }
        if (last != null) {
            yearChanges += date.year().length() == 2 && !date.year().equals(last.year()) ? 1 : 0;
            otherChanges += date.first() != last.first() || date.second() != last.second() ? 1 : 0;
        }
        matters |= date.first() != date.second();
        example = date.first() != date.second() || !matters ? text : example;
        last = date;
    }

    /** Null if it stays open. The flag says whether all dates have been added. */
    @Nullable
    DateOrder order(boolean isComplete) {
        // The first of January reads the same both ways.
        if (!matters && isComplete) {
            return DateOrder.DAY_FIRST;
        }
        return proofs.size() == 1 && !mayStartWithYear()
                ? proofs.keySet().iterator().next()
                : null;
    }

    /** In 26/01/13, 26/01/14 the last number is the day. */
    private boolean mayStartWithYear() {
        return yearChanges > otherChanges;
    }

    /** Why it stays open, and the remedy. */
    String doubt() {
        if (mayStartWithYear()) {
            return Names.quote(example)
                    + " may have the year first: give the pattern with --time-format, such as yy/MM/dd";
        }
        return (proofs.isEmpty()
                        ? Names.quote(example) + " may have the day or the month first, and no other date tells"
                        : Names.quote(requireNonNull(proofs.get(DateOrder.DAY_FIRST))) + " has the day first, and "
                                + Names.quote(requireNonNull(proofs.get(DateOrder.MONTH_FIRST))) + " the month")
                + ": say which with --time-format day-first or month-first";
    }
}
