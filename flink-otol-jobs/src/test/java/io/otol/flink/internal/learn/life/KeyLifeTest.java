package io.otol.flink.internal.learn.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Algorithm;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class KeyLifeTest {
    @Test
    void aKeyPredictsWaitsLearnsAndExpiresOnPlainMaps() throws Exception {
        OptionsBuilder options = new OptionsBuilder(LearnerSpec.builder()
                .algorithm(Algorithm.OGD)
                .set("step", "0.25")
                .standardise(false)
                .intercept(false)
                .build());
        options.waitsForLabels = true;
        options.labelTimeout = Duration.ofSeconds(10);
        options.stateTtl = Duration.ofSeconds(80);
        PlainHost host = new PlainHost(options);
        Event event = Event.unlabelled("k", Features.of(1));

        host.send(event.withId("a"), Event.lateLabel("a", 4), event.withId("b"));
        host.setClock(70_000);
        assertThat(host.emitted(Prediction.class))
                .extracting(Prediction::prediction)
                .containsExactly(0.0, 2.0);
        assertThat(host.isRetired).isFalse();

        host.setClock(100_000);
        assertThat(host.isRetired).isTrue();
        assertThat(host.emitted(KeyMetrics.class))
                .extracting(KeyMetrics::expired)
                .containsExactly(1L);
        assertThat(host.emitted(ModelExport.class).get(0).weights()).containsEntry("x[0]", 2.0);
    }
}
