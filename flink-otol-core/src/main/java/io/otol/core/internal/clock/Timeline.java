package io.otol.core.internal.clock;

import static io.otol.core.internal.clock.Cadence.DAY;
import static io.otol.core.internal.clock.Cadence.HOUR;

import io.otol.core.internal.codec.StateStream;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The times of one key's labels: the latest, the step, and the times that come next. It follows a leap or a step back
 * only when further events agree, so no single time can lead it astray.
 */
public final class Timeline {
    private static final long FIRST = LocalDate.of(1, 1, 1).toEpochDay() * DAY;
    private static final long END = LocalDate.of(10_000, 1, 1).toEpochDay() * DAY;
    private static final long NEVER = Long.MIN_VALUE;

    /** A time is far from another if both so many steps and so long lie between them. */
    private static final int FAR_STEPS = 50;

    private static final long FAR_MILLIS = 14 * DAY;
    private static final long FAR_WITHOUT_STEP = 400 * DAY;

    /** How many events in a row it takes to follow a leap, and a step back. */
    private static final int TO_LEAP = 2;

    private static final int TO_REWIND = 6;

    private final @Nullable ZoneId zone;
    private final CadenceEstimator gaps = new CadenceEstimator();
    private final OpeningHours hours = new OpeningHours();

    private long latest = NEVER;
    private int latestOffsetSeconds;

    /** The time of the event that was learned last, and how many in a row went on from each other away from the latest. */
    private long previous = NEVER;

    private int awayInARow;

    /** For steps in months; 31 stands for each month's last day. */
    private int dayOfMonth;

    /** Whether the steps kept their length, and not their local time, when the clocks last changed. */
    private boolean ignoresClockChanges;

    /**
     * One that has seen no time.
     *
     * @param zone null to take the offset that is written in each time
     */
    public Timeline(@Nullable ZoneId zone) {
        this.zone = zone;
    }

    /** Whether a time lies in the years 1 to 9999. No other may be given to it. */
    public static boolean isUsable(long time) {
        return time >= FIRST && time < END;
    }

    /** Places a time, and changes nothing. */
    public Moment place(long time, int offsetSeconds) {
        long local = time + 1000L * (zone == null ? offsetSeconds : offsetAt(time));
        Cadence cadence = gaps.cadence();
        if (latest == NEVER) {
            boolean goesOn = previous != NEVER && time > previous && !isFar(time, previous);
            return new Moment(
                    time, local, cadence, distance(goesOn ? time - previous : 0, cadence), Moment.Order.LATEST);
        }
        boolean far = isFar(time, latest);
        boolean followed = (time >= latest && !far) || awayInARowWith(time) >= (far ? TO_LEAP : TO_REWIND);
        long since = time - (followed && (far || time < latest) ? previous : latest);
        if (!cadence.isKnown() && followed && since > 0) {
            cadence = CadenceEstimator.of(since);
        }

        return new Moment(
                time,
                local,
                cadence,
                distance(since, cadence),
                followed ? Moment.Order.LATEST : far ? Moment.Order.STRAY : Moment.Order.EARLIER);
    }

    private static double distance(long since, Cadence cadence) {
        double steps = since > 0 && cadence.isKnown() ? (double) since / cadence.millis() : 0;
        return cadence.regular() ? Math.rint(steps) : steps;
    }

    private int offsetAt(long time) {
        return zone == null
                ? latestOffsetSeconds
                : zone.getRules().getOffset(Instant.ofEpochMilli(time)).getTotalSeconds();
    }

    private boolean isFar(long time, long other) {
        Cadence cadence = gaps.cadence();
        return Math.abs(time - other)
                > (cadence.isKnown() ? Math.max(FAR_MILLIS, FAR_STEPS * cadence.millis()) : FAR_WITHOUT_STEP);
    }

    private int awayInARowWith(long time) {
        // Two far times need not be near each other if they go on from the latest: the key may have slowed down.
        boolean goesOn = awayInARow > 0 && time >= previous && (!isFar(time, previous) || previous > latest);
        return !goesOn ? 1 : time == previous ? awayInARow : awayInARow + 1;
    }

    public void add(Moment moment) {
        long time = moment.time();
        if (latest != NEVER && time != previous && time != latest && moment.order() != Moment.Order.STRAY) {
            gaps.add(Math.min(Math.abs(time - previous), Math.abs(time - latest)));
        }
        if (moment.order() == Moment.Order.LATEST) {
            moveTo(moment);
            awayInARow = 0;
        } else {
            awayInARow = awayInARowWith(time);
        }
        previous = time;
    }

    private void moveTo(Moment moment) {
        int offsetSeconds = (int) ((moment.local() - moment.time()) / 1000);
        long gap = latest == NEVER ? 0 : Math.max(0, moment.time() - latest);
        Cadence cadence = gaps.cadence();
        if (gap > 0 && offsetSeconds != latestOffsetSeconds && cadence.isKnown()) {
            ignoresClockChanges = gap % (cadence.months() > 0 ? DAY : cadence.millis()) == 0;
        }
        if (cadence.months() > 0 || !cadence.isKnown()) {
            LocalDate date = Cadence.date(moment.local());
            boolean monthEnd = date.getDayOfMonth() == date.lengthOfMonth();
            dayOfMonth = !monthEnd ? date.getDayOfMonth() : dayOfMonth < date.getDayOfMonth() ? 31 : dayOfMonth;
        }
        hours.add(moment.local(), gap);
        latest = moment.time();
        latestOffsetSeconds = offsetSeconds;
    }

    /** One in the same zone that has seen only these times. */
    Timeline alike(long[] times) {
        Timeline other = new Timeline(zone);
        Arrays.stream(times).forEach(time -> other.add(other.place(time, latestOffsetSeconds)));
        return other;
    }

    /** Keeps the step and the calendar, for a key whose times may go on from here or start elsewhere. */
    public void forgetLatest() {
        previous = latest;
        latest = NEVER;
        awayInARow = 0;
    }

    /** The time of the latest label. It has a meaning only if {@link #next} is not empty. */
    public long latest() {
        return latest;
    }

    /** What the key's wall clock showed then. */
    public long latestLocal() {
        return latest + 1000L * latestOffsetSeconds;
    }

    public Cadence cadence() {
        return gaps.cadence();
    }

    /** The key's next times; none while it has no step, and none beyond the year 9999. */
    public List<Moment> next(int count) {
        Cadence cadence = gaps.cadence();
        List<Moment> moments = new ArrayList<>();
        long time = latest;
        long closedSince = latest;
        for (long steps = 1; latest != NEVER && cadence.isKnown() && moments.size() < count; steps++) {
            long before = time;
            time = after(steps, cadence);
            if (!isUsable(time)) {
                break;
            }
            long local = time + 1000L * offsetAt(time);
            if (time > before && (hours.isOpen(local, cadence) || time - closedSince > Cadence.WEEK + DAY)) {
                double distance = Math.max(1, Math.rint((double) (time - latest) / cadence.millis()));
                moments.add(new Moment(time, local, cadence, distance, Moment.Order.LATEST));
                closedSince = time;
            } else {
                steps += (OpeningHours.restOfQuarter(local) - 1) / cadence.millis();
            }
        }
        return moments;
    }

    private long after(long steps, Cadence cadence) {
        long offset = 1000L * latestOffsetSeconds;
        long local = latest + offset + steps * cadence.millis();
        if (cadence.months() > 0) {
            LocalDate month = Cadence.date(latest + offset).plusMonths(steps * cadence.months());
            LocalDate date =
                    dayOfMonth == 0 ? month : month.withDayOfMonth(Math.min(dayOfMonth, month.lengthOfMonth()));
            local = date.toEpochDay() * DAY + Math.floorMod(latest + offset, DAY);
        }
        if (zone == null || ignoresClockChanges || cadence.millis() <= HOUR) {
            return local - offset;
        }
        return LocalDateTime.ofInstant(Instant.ofEpochMilli(local), ZoneOffset.UTC)
                .atZone(zone)
                .toInstant()
                .toEpochMilli();
    }

    public void transfer(StateStream state) {
        gaps.transfer(state);
        hours.transfer(state);
        latest = state.bits(latest);
        latestOffsetSeconds = (int) state.signed(latestOffsetSeconds);
        previous = state.bits(previous);
        awayInARow = state.size(awayInARow);
        dayOfMonth = state.size(dayOfMonth);
        ignoresClockChanges = state.flag(ignoresClockChanges);
    }
}
