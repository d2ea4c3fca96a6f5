package io.otol.core.internal.score;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class SeasonalNaiveTest {
    private static final int PERIOD = 100;
    private static final int SPACING = 5;
    private static final int TOLERANCE = 2;

    private static SeasonalNaive stored(SeasonalNaive rule) {
        StateWriter out = new StateWriter(null);
        rule.transfer(out);
        SeasonalNaive read = new SeasonalNaive(PERIOD, SPACING, TOLERANCE);
        read.transfer(new StateReader(out.toBytes(), null));
        return read;
    }

    /** Against a plain search, on uneven times. Each label is its own time. */
    @Test
    void givesTheNearestLabelOfWholePeriodsAgo() {
        SeasonalNaive rule = new SeasonalNaive(PERIOD, SPACING, TOLERANCE);
        TreeSet<Long> kept = new TreeSet<>();
        Random random = new Random(2);
        assertThat(rule.before(0)).isNaN();
        for (long time = 1000; time < 4000; time += 1 + random.nextInt(9)) {
            rule.add(time, (double) time);
            if (kept.isEmpty() || time >= kept.last() + SPACING) {
                kept.add(time);
            }
            rule = time % 7 == 0 ? stored(rule) : rule;
            for (long asked = time + 1; asked < time + 3 * PERIOD; asked += 7) {
                long wanted = asked - PERIOD;
                while (wanted > kept.last() + TOLERANCE) {
                    wanted -= PERIOD;
                }
                Long found = kept.ceiling(wanted - TOLERANCE);

                assertThat(Double.valueOf(rule.before(asked)))
                        .as("%d at %d", asked, time)
                        .isEqualTo(Double.valueOf(
                                found != null && found <= wanted + TOLERANCE ? (double) found : Double.NaN));
            }
        }
    }

    @Test
    void startsAgainWhenTimeGoesBackByMoreThanAPeriod() {
        SeasonalNaive rule = new SeasonalNaive(PERIOD, SPACING, TOLERANCE);
        rule.add(1000, 1);
        rule.add(950, 2);
        assertThat(rule.before(1100)).isEqualTo(1);

        rule.add(200, 3);
        assertThat(rule.before(1100)).isEqualTo(3);
    }
}
