package io.otol.flink.internal.learn.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Algorithm;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.HolidayCalendars;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A property of any stream: what is said before a label comes is the same whatever that label and the later ones are. */
class NoLookAheadTest {
    private static final int STEPS = 5;

    private static final long START = 1_700_000_000_000L;

    /** Labels from the cut on are altered if asked, and nothing else differs. */
    private static PlainHost run(long seed, long step, long cut, boolean isAltered) throws Exception {
        Random random = new Random(seed);
        LearnerSpec.Builder spec = LearnerSpec.builder().quantiles(0.2, 0.9);
        OptionsBuilder options = new OptionsBuilder(
                (seed % 4 == 0 ? spec.algorithm(Algorithm.D_OGD) : spec.holidays(HolidayCalendars.of("US"))).build());
        options.forecastSteps = STEPS;
        options.forecastEvery = 2;
        options.labelDelay = Duration.ofMillis(step * random.nextInt(3));
        PlainHost host = new PlainHost(options);
        for (long time = START; time < cut + 12 * step; time += step * (random.nextInt(8) == 0 ? 2 : 1)) {
            double flag = random.nextInt(2);
            double label = random.nextInt(4) * (1 + flag) * (1 + time / step % 7);
            if (random.nextBoolean()) {
                host.send(Event.unlabelled("k", Features.of(random.nextInt(2)))
                        .withTime(time + step * random.nextInt(STEPS)));
            }
            host.send(Event.labelled("k", Features.of(flag), isAltered && time >= cut ? 1000 - label : label)
                    .withTime(time));
        }
        return host;
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void noForecastDependsOnALaterLabel(long seed) throws Exception {
        long step = Duration.ofHours(List.of(1, 24, 168).get((int) (seed % 3))).toMillis();
        long cut = START + step * (10 + 5 * seed);

        List<KeyForecast> plain = run(seed, step, cut, false).emitted(KeyForecast.class);
        List<KeyForecast> altered = run(seed, step, cut, true).emitted(KeyForecast.class);

        assertThat(altered.stream().filter(forecast -> forecast.from() < cut))
                .anyMatch(forecast -> forecast.time() >= cut)
                .anyMatch(KeyForecast::planned)
                .isEqualTo(
                        plain.stream().filter(forecast -> forecast.from() < cut).toList());
        assertThat(altered).hasSameSizeAs(plain).isNotEqualTo(plain);
    }
}
