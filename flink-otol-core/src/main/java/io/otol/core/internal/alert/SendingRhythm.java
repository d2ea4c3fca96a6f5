package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Holidays;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Learns how often a key sends, and in which hours. It stands behind a {@code Heartbeat}, which says what its methods mean. */
public final class SendingRhythm {
    private static final long NEVER = Long.MIN_VALUE;

    /** So many gaps must have been seen before the hours are learned, and before a silence is expected. */
    private static final int FEWEST_FOR_HOURS = 4;

    private static final int FEWEST = 20;

    /** In steps. Of events that come at random, one gap in 160,000 is longer than twelve. */
    private static final double REGULAR_PATIENCE = 4;

    private static final double IRREGULAR_PATIENCE = 12;

    /** The patience grows by so many times the root mean square of what gaps have beyond a step. */
    private static final double DEVIATIONS = 10;

    /** In beats: how slowly the number of events in one is trusted to rise. A fall counts at once. */
    private static final double CROWD_MEMORY = 8;

    /** In gaps. */
    private static final int MEMORY = 200;

    /** A regular key pauses when it misses a step, and any key only for at least an hour. */
    private static final double MISSED_STEP = 1.5;

    /** No key is closed for longer than a week with a holiday. */
    private static final long LONGEST_CLOSURE = 8 * Cadence.DAY;

    private final @Nullable ZoneId zone;
    private final @Nullable Holidays holidays;
    private final long leastPatience;
    private final Timeline timeline;
    private final ActiveHours hours = new ActiveHours();
    private long last = NEVER;
    private int offsetSeconds;

    /** A time far ahead, until the next event bears it out or not. */
    private long leap = NEVER;

    private int gaps;
    private float squaredExcess;

    /** The last two silences, in steps, and the gaps since. Only a third in a row shows that the key is just like that. */
    private final float[] silences = new float[2];

    private int sinceSilence;
    private boolean isOpen;

    /** Whether the key's silence has been closed with no event, so that it is not opened again. */
    private boolean isGone;

    /** How many events one of its beats has lately stood for, as a bucket does. */
    private float crowd = 1;

    /** How many the latest beat stood for, and how many one does in the long run. */
    private float latestCrowd = 1;

    private float usualCrowd = 1;

    /** A silence. Its end is {@link Long#MAX_VALUE} while it goes on. */
    public record Gap(long since, long due, long end, long step, long patience) {}

    public SendingRhythm(Config config) {
        zone = config.clock().zone();
        holidays = config.forecasting().holidays();
        leastPatience = config.alerting() == null ? 0 : config.alerting().after();
        timeline = new Timeline(zone);
    }

    public Optional<Gap> hear(long time, int offsetSeconds, long events) {
        if (!Timeline.isUsable(time) || time == last) {
            return Optional.empty();
        }
        Moment moment = timeline.place(time, offsetSeconds);
        Gap ended = null;
        if (moment.order() == Moment.Order.LATEST || ((isOpen || isGone) && time > last)) {
            long end = leap != NEVER && leap < time && time - leap < leap - last ? leap : time;
            if (isOpen || (!isGone && gaps >= FEWEST && end - last > patience() && end > due())) {
                ended = silence(end);
            }
            if (last != NEVER && time > last && moment.cadence().isKnown()) {
                learnGap(time, moment.local(), moment.cadence());
            }
            last = time;
            this.offsetSeconds = (int) ((moment.local() - time) / 1000);
            isOpen = false;
            isGone = false;
            crowd = (float) Math.min((double) events, Ewma.over(crowd, (double) events, CROWD_MEMORY));
            latestCrowd = (float) events;
            usualCrowd = (float) Ewma.over(usualCrowd, (double) events, Math.min(MEMORY, gaps + 1.0));
        }
        leap = time > last ? time : NEVER;
        timeline.add(moment);
        return Optional.ofNullable(ended);
    }

    private void learnGap(long time, long local, Cadence cadence) {
        long step = cadence.millis();
        double steps = (double) (time - last <= step ? time - last : activeBefore(time)) / step;
        if (steps * step > patience()) {
            double recurring = Math.min(steps, Math.min(silences[0], silences[1]));
            silences[1] = silences[0];
            silences[0] = (float) steps;
            sinceSilence = 0;
            // Before any alert, a short pause is simply how the key sends.
            steps = gaps < FEWEST && time - last < Cadence.HOUR ? steps : recurring;
        } else if (sinceSilence < MEMORY && ++sinceSilence == MEMORY) {
            Arrays.fill(silences, 0);
        }
        gaps = Math.min(MEMORY, gaps + 1);
        double excess = Math.max(0, steps - 1);
        squaredExcess += (float) ((excess * excess - squaredExcess) / Math.max(FEWEST, gaps));
        if (gaps > FEWEST_FOR_HOURS && step <= Cadence.DAY) {
            boolean paused =
                    time - last > Math.max(Cadence.HOUR, step * (cadence.regular() ? MISSED_STEP : IRREGULAR_PATIENCE));
            hours.advance(local(last), paused ? local(last) + step : local, local);
        }
    }

    /** How long the key may miss its events, in its active hours. */
    private long patience() {
        Cadence cadence = timeline.cadence();
        // A bucket of many events is not empty by chance.
        double steps =
                Vectors.clamp(IRREGULAR_PATIENCE / crowd, 1, REGULAR_PATIENCE) + DEVIATIONS * Math.sqrt(squaredExcess);
        return Math.max(
                leastPatience,
                Math.round(Math.min(
                        Cadence.MONTH * 1e4,
                        cadence.millis() * (cadence.regular() ? steps : Math.max(IRREGULAR_PATIENCE, steps)))));
    }

    private long due() {
        long patience = patience();
        long time = last;
        for (long closed = 0; hours.everCloses() && closed < LONGEST_CLOSURE && patience > 0; ) {
            long span = restOfQuarter(time);
            if (isActive(time)) {
                span = Math.min(span, patience);
                patience -= span;
            } else {
                closed += span;
            }
            time += span;
        }
        return time + patience;
    }

    /** How much of the time since the last event lay in the active hours. */
    private long activeBefore(long end) {
        long active = end - last;
        for (long time = last;
                hours.everCloses() && time < Math.min(end, last + LONGEST_CLOSURE);
                time += restOfQuarter(time)) {
            active -= isActive(time) ? 0 : Math.min(restOfQuarter(time), end - time);
        }
        return active;
    }

    private static long restOfQuarter(long time) {
        return ActiveHours.QUARTER - Math.floorMod(time, ActiveHours.QUARTER);
    }

    private boolean isActive(long time) {
        long local = local(time);
        return hours.isActive(local) && (holidays == null || holidays.nameOn(Cadence.date(local)) == null);
    }

    private long local(long time) {
        return time
                + 1000L
                        * (zone == null
                                ? offsetSeconds
                                : zone.getRules()
                                        .getOffset(Instant.ofEpochMilli(time))
                                        .getTotalSeconds());
    }

    private Gap silence(long end) {
        return new Gap(last, due(), end, timeline.cadence().millis(), patience());
    }

    public Optional<Gap> next() {
        return isOpen || isGone || gaps < FEWEST ? Optional.empty() : Optional.of(silence(Long.MAX_VALUE));
    }

    public Gap open() {
        Gap gap = next().orElseThrow();
        isOpen = true;
        return gap;
    }

    public boolean isOpen() {
        return isOpen;
    }

    /** How many times the usual noise the label of this time has, as the mean or the percentile of fewer events than usual. */
    public double thinness(long time) {
        return time == last ? Math.sqrt(Math.max(1, usualCrowd / latestCrowd)) : 1;
    }

    /** The silence that has been opened, and goes on. */
    public Optional<Gap> current() {
        return isOpen ? Optional.of(silence(Long.MAX_VALUE)) : Optional.empty();
    }

    /** As of the time at which it was due; null if none is open. */
    public @Nullable AlertData openAlert() {
        return current()
                .map(gap -> new AlertData(
                        true,
                        AlertData.Kind.SILENCE,
                        gap.due,
                        gap.since,
                        Double.NaN,
                        Double.NaN,
                        1,
                        AlertText.silent(gap.due - gap.since, gap.step),
                        null))
                .orElse(null);
    }

    /** Closes any open silence with no event. */
    public void abandon() {
        isGone |= isOpen;
        isOpen = false;
    }

    public void transfer(StateStream state) {
        last = state.bits(last);
        if (last != NEVER) {
            timeline.transfer(state);
            hours.transfer(state);
            offsetSeconds = (int) state.signed(offsetSeconds);
            leap = state.bits(leap);
            gaps = state.size(gaps);
            squaredExcess = state.single(squaredExcess);
            state.floats(silences, 0, silences.length);
            sinceSilence = state.size(sinceSilence);
            int flags = state.size((isOpen ? 1 : 0) | (isGone ? 2 : 0) | (usualCrowd != 1 ? 4 : 0));
            isOpen = (flags & 1) != 0;
            isGone = (flags & 2) != 0;
            if ((flags & 4) != 0) {
                crowd = state.single(crowd);
                latestCrowd = state.single(latestCrowd);
                usualCrowd = state.single(usualCrowd);
            }
        }
    }
}
