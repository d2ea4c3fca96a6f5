package io.otol.core.internal.season;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class SeasonalSlotsTest {
    private static int slot(SeasonalSlots slots, String time) {
        return slots.slot(slots.turn(Instant.parse(time + ":00Z").toEpochMilli()));
    }

    @Test
    void anHourOfTheWeekendHasItsOwnSlotAndAnEarlyEventKeepsItsHour() {
        SeasonalSlots hours = SeasonalSlots.of(Period.DAY, new Cadence(Cadence.HOUR, 0, true), true);

        assertThat(slot(hours, "2026-01-05T09:00")).isEqualTo(9).isEqualTo(slot(hours, "2026-01-09T08:59"));
        assertThat(slot(hours, "2026-01-10T09:00")).isEqualTo(24 + 9);
    }

    @Test
    void aDateHasOneSlotInLeapYearsAndOthers() {
        SeasonalSlots dates = SeasonalSlots.of(Period.YEAR, new Cadence(Cadence.DAY, 0, true), false);

        assertThat(slot(dates, "2024-12-24T00:00"))
                .isEqualTo(slot(dates, "2025-12-24T00:00"))
                .isNotEqualTo(slot(dates, "2025-12-25T00:00"));
    }
}
