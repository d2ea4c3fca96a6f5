package io.otol.flink.internal.learn.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import io.otol.flink.testing.OptionsBuilder;
import io.otol.flink.testing.Streams;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelDelayTest {
    private static final long HOUR = 3_600_000;
    private static final long DELAY = 30 * HOUR;

    /** With gaps, repeats and steps back. */
    private static long[] times(Random random) {
        long[] times = new long[300];
        long hour = 480_000;
        for (int i = 0; i < times.length; i++) {
            hour += random.nextInt(10) == 0 ? random.nextInt(40) - 12 : 1;
            times[i] = hour * HOUR;
        }
        return times;
    }

    private static PlainHost run(long[] times, double[] labels) throws Exception {
        OptionsBuilder options = new OptionsBuilder(LearnerSpec.builder().build());
        options.labelDelay = Duration.ofMillis(DELAY);
        options.forecastSteps = 3;
        options.forecastEvery = 7;
        PlainHost host = new PlainHost(options);
        for (int i = 0; i < times.length; i++) {
            host.send(Event.labelled("k", Features.of(Streams.features(i)), labels[i])
                    .withTime(times[i]));
        }
        return host;
    }

    private static int dueBefore(long[] times, int row) {
        return IntStream.range(row + 1, times.length)
                .filter(i -> times[i] >= times[row] + DELAY)
                .findFirst()
                .orElse(times.length);
    }

    /** What was said before this event was predicted, without the labels that predictions repeat. */
    private static List<Object> saidBefore(PlainHost host, int event) {
        List<Object> said = new ArrayList<>();
        int predictions = 0;
        for (Object record : host.emitted) {
            if (predictions == event) {
                break;
            } else if (record instanceof Prediction made) {
                predictions++;
                said.add(List.of(made.prediction(), made.lower(), made.upper()));
            } else if (record instanceof KeyForecast) {
                said.add(record);
            }
        }
        return said;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void aLabelChangesNothingBeforeItIsDueAndIsLearnedThen(int seed) throws Exception {
        Random random = new Random(seed);
        long[] times = times(random);
        double[] labels = IntStream.range(0, times.length)
                .mapToDouble(i -> Streams.load(i, 1))
                .toArray();
        PlainHost before = run(times, labels);
        int row = 20 + random.nextInt(200);
        labels[row] -= 70;
        PlainHost after = run(times, labels);

        int due = dueBefore(times, row);
        assertThat(saidBefore(after, due)).isEqualTo(saidBefore(before, due));
        assertThat(saidBefore(after, due + 1)).isNotEqualTo(saidBefore(before, due + 1));
        for (int i = 0; i < times.length; i++) {
            int event = i;
            assertThat(before.emitted(Prediction.class).get(i).t())
                    .isEqualTo(1
                            + IntStream.range(0, i)
                                    .filter(earlier -> dueBefore(times, earlier) <= event)
                                    .count());
        }
    }

    @Test
    void neitherAWildFirstTimeNorARealLeapTakesAKeyOutOfService() throws Exception {
        long year = 365 * 24 * HOUR;
        long[] times = {
            120 * year,
            30 * year,
            30 * year + HOUR,
            56 * year,
            56 * year + HOUR,
            56 * year + 2 * HOUR,
            56 * year + 3 * HOUR
        };

        PlainHost host = run(times, new double[times.length]);

        assertThat(host.emitted(Rejection.class))
                .extracting(rejection -> rejection.event().time())
                .containsExactly(times[3], times[4]);
    }
}
