package io.otol.flink.internal.learn.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlansTest {
    private static final long DAY = Duration.ofDays(1).toMillis();

    private final OptionsBuilder options =
            new OptionsBuilder(LearnerSpec.builder().build());

    private static Event day(int day, double label) {
        Features features = Features.of(day % 2);
        return (Double.isNaN(label) ? Event.unlabelled("k", features) : Event.labelled("k", features, label))
                .withTime((20_000 + day) * DAY);
    }

    @Test
    void thoseAtTheEndAreInTheLastForecastAndExportThoughBothWereJustDue() throws Exception {
        options.forecastSteps = 1;
        options.forecastEvery = 2;
        options.modelsEvery = 2;
        PlainHost host = new PlainHost(options);

        host.send(day(0, 1), day(1, 2), day(2, Double.NaN));
        host.keys.end(List.of("k"));

        assertThat(host.emitted(KeyForecast.class))
                .extracting(KeyForecast::planned)
                .containsExactly(false, true);
        assertThat(host.emitted(ModelExport.class)).hasSize(2).doesNotHaveDuplicates();
    }

    @Test
    void theyReleaseNoLabelThatIsHeldBack() throws Exception {
        options.forecastSteps = 14;
        options.labelDelay = Duration.ofDays(7);
        PlainHost host = new PlainHost(options);

        for (int day = 0; day < 10; day++) {
            host.send(day(day, day), day(day + 14, Double.NaN));
        }

        assertThat(host.emitted(Prediction.class))
                .last()
                .extracting(Prediction::t)
                .isEqualTo(4L);
    }
}
