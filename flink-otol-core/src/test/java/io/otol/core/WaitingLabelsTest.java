package io.otol.core;

import static io.otol.core.Series.HOUR;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Series.Replay;
import io.otol.core.Series.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds while seasons are on and labels wait, on random streams with gaps and repeated times. */
class WaitingLabelsTest {
    private static final int EVENTS = 160;

    private static List<Row> stream(LearnerSpec spec, Random random) {
        long step = new long[] {HOUR / 12, HOUR, 6 * HOUR, 24 * HOUR, 168 * HOUR}[random.nextInt(5)];
        List<Row> rows = new ArrayList<>();
        for (long time = Series.START;
                rows.size() < EVENTS;
                time += step * new int[] {0, 1, 1, 1, 1, 3}[random.nextInt(6)]) {
            double price = random.nextGaussian();
            Features features = Features.builder()
                    .number("price", price)
                    .category("kind", "k" + random.nextInt(1 + rows.size() / 50))
                    .build();
            rows.add(new Row(
                    Example.of(features).withTime(time), Specs.label(spec, (Series.load(time) - 100) / 30 + price)));
        }
        return rows;
    }

    private static long delay(List<Row> rows, Random random) {
        return 1 + rows.get(5 + random.nextInt(20)).time() - Series.START;
    }

    /** All that the model says at an event. */
    private static String said(Replay replay, Row row) {
        Forecast forecast = replay.next(row);
        return forecast.prediction() + " " + forecast.lower() + " " + forecast.upper() + " "
                + replay.model().forecast(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification", "algorithm=d-ogd seasons=day,week,year", "algorithm=ogd"})
    void aLabelChangesNothingThatIsSaidBeforeItIsDue(String settings) {
        LearnerSpec spec = Specs.of(settings);
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            List<Row> rows = stream(spec, random);
            long delay = delay(rows, random);
            Row changed = rows.get(random.nextInt(EVENTS / 2));
            Row other = new Row(changed.example(), Specs.label(spec, changed.label() > 0 ? -3 : 3));
            Replay first = new Replay(spec, delay);
            Replay second = new Replay(spec, delay);
            boolean toldApart = false;
            for (Row row : rows) {
                boolean same = said(first, row).equals(said(second, row.equals(changed) ? other : row));
                assertThat(same || row.time() >= changed.time() + delay)
                        .as("seed %d", seed)
                        .isTrue();
                toldApart |= !same;
            }
            assertThat(toldApart).as("seed %d", seed).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "zone=Europe/Berlin",
                "task=classification",
                "loss=quantile:0.8",
                "algorithm=ot-ons seasons=day,year",
                "algorithm=ogd"
            })
    void aRestoredModelGoesOnBitForBit(String settings) {
        LearnerSpec spec = Specs.of(settings);
        for (int seed = 0; seed < 5; seed++) {
            Random random = new Random(seed);
            List<Row> rows = stream(spec, random);
            long delay = delay(rows, random);
            Replay uninterrupted = new Replay(spec, delay);
            Replay restored = new Replay(spec, delay);
            for (Row row : rows) {
                restored.restore();
                assertThat(said(restored, row)).isEqualTo(said(uninterrupted, row));
            }
            assertThat(restored.model().toBytes(null))
                    .isEqualTo(uninterrupted.model().toBytes(null));
        }
    }
}
