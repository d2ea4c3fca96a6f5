package io.otol.flink.internal.input.holiday;

import static java.util.Objects.requireNonNull;

import de.focus_shift.jollyday.core.CalendarHierarchy;
import de.focus_shift.jollyday.core.Holiday;
import de.focus_shift.jollyday.core.HolidayManager;
import de.focus_shift.jollyday.core.HolidayType;
import de.focus_shift.jollyday.core.ManagerParameters;
import io.otol.core.part.Holidays;
import io.otol.flink.internal.text.Names;
import java.time.LocalDate;
import java.time.Year;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The public and bank holidays of a country or region, from Jollyday. A day off in lieu of one has a name of its own. */
public final class PublicHolidays implements Holidays {
    private static final long serialVersionUID = 1L;

    /** Jollyday's lunar calendars cover no other years. */
    private static final int FIRST_YEAR = 1885;

    private static final int LAST_YEAR = 2170;

    private final String code;
    private final transient Map<Integer, Map<LocalDate, String>> byYear = new ConcurrentHashMap<>();

    /** @throws IllegalArgumentException unless the code is one such as US or DE-BY, with the codes that are known */
    public PublicHolidays(String code) {
        this.code = code.toUpperCase(Locale.ROOT);
        String[] parts = parts();
        checkAmong(HolidayManager.getSupportedCalendarCodes(), parts[0], "the countries and markets are ");
        CalendarHierarchy place = manager().getCalendarHierarchy();
        for (int i = 1; i < parts.length; i++) {
            String whole = String.join("-", Arrays.copyOf(parts, i)).toUpperCase(Locale.ROOT);
            checkAmong(place.getChildren().keySet(), parts[i], "the regions of " + whole + " are ");
            place = requireNonNull(place.getChildren().get(parts[i]));
        }
    }

    private String[] parts() {
        return code.toLowerCase(Locale.ROOT).split("-", -1);
    }

    private void checkAmong(Set<String> known, String part, String introduction) {
        if (known.stream().noneMatch(part::equalsIgnoreCase)) {
            throw new IllegalArgumentException("there is no calendar for " + Names.quote(code) + ": " + introduction
                    + (known.isEmpty()
                            ? "not known"
                            : known.stream()
                                    .map(name -> name.toUpperCase(Locale.ROOT))
                                    .sorted()
                                    .collect(Collectors.joining(", "))));
        }
    }

    private HolidayManager manager() {
        return HolidayManager.getInstance(ManagerParameters.create(parts()[0]));
    }

    @Override
    public @Nullable String nameOn(LocalDate date) {
        return date.getYear() < FIRST_YEAR || date.getYear() > LAST_YEAR
                ? null
                : byYear.computeIfAbsent(date.getYear(), this::around).get(date);
    }

    /** A day in lieu of New Year's Day may lie in the year before. Of two holidays on one date, the first by name counts. */
    private Map<LocalDate, String> around(int year) {
        String[] parts = parts();
        List<Holiday> all = IntStream.rangeClosed(year - 1, year + 1)
                .mapToObj(any -> manager().getHolidays(Year.of(any), Arrays.copyOfRange(parts, 1, parts.length)))
                .flatMap(Set::stream)
                .filter(holiday -> holiday.getType() != HolidayType.OBSERVANCE)
                .sorted(Comparator.comparing(Holiday::getPropertiesKey))
                .toList();
        Map<LocalDate, String> names = new HashMap<>();
        all.forEach(holiday -> names.putIfAbsent(holiday.getActualDate(), holiday.getPropertiesKey()));
        all.forEach(holiday -> names.putIfAbsent(holiday.getDate(), holiday.getPropertiesKey() + " in lieu"));
        return names;
    }

    private Object readResolve() {
        return new PublicHolidays(code);
    }

    @Override
    public String toString() {
        return code;
    }
}
