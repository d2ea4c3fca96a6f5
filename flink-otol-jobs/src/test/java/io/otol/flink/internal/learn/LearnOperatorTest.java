package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.Features;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import io.otol.flink.testing.Streams;
import java.time.Duration;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.junit.jupiter.api.Test;

class LearnOperatorTest {
    private static Event event(String key, int i) {
        return Event.labelled(key, Features.of(Streams.features(i)), Streams.label(i, 1));
    }

    private static OperatorSubtaskState trained(OptionsBuilder options) throws Exception {
        try (Harness harness = new Harness(options)) {
            for (int i = 0; i < 50; i++) {
                harness.send(event("k", i));
            }
            return harness.flink.snapshot(1, 1);
        }
    }

    @Test
    void aChangedStepCarriesOnWithTheLearnedWeights() throws Exception {
        OptionsBuilder before = Harness.options("algorithm", "d-ogd", "step", "0.05");
        try (Harness same = new Harness(before, trained(before));
                Harness changed =
                        new Harness(Harness.options("algorithm", "d-ogd", "step", "0.001"), trained(before))) {
            same.send(event("k", 50), event("k", 51));
            changed.send(event("k", 50), event("k", 51));
            assertThat(changed.predictions().get(0))
                    .isEqualTo(same.predictions().get(0));
            assertThat(changed.predictions().get(1))
                    .isNotEqualTo(same.predictions().get(1));
        }
    }

    @Test
    void anotherAlgorithmStopsUnlessToldToStartAfresh() throws Exception {
        OperatorSubtaskState stored = trained(Harness.options("algorithm", "d-ogd"));
        OptionsBuilder other = Harness.options("algorithm", "ons");
        assertThatThrownBy(() -> new Harness(other, stored).close())
                .rootCause()
                .hasMessageContainingAll("--algorithm was d-ogd and is now ons", "--fresh");

        other.startsAfresh = true;
        try (Harness harness = new Harness(other, stored)) {
            harness.send(event("k", 50));
            assertThat(harness.predictions().get(0).t()).isEqualTo(1);
        }
    }

    @Test
    void aJobThatCouldNotSeeItsStoredSpellingStopsOnlyIfAKeyIsPadded() throws Exception {
        OptionsBuilder options = Harness.options();
        options.spelling = KeySpelling.NORMAL;
        try (Harness harness = new Harness(options, trained(Harness.options()))) {
            harness.send(event("k", 50));
            assertThat(harness.predictions().get(0).t()).isEqualTo(51);
        }
        try (Harness padded = new Harness(Harness.options(), null)) {
            padded.send(event("k ", 0));
            OperatorSubtaskState stored = padded.savepoint();
            assertThatThrownBy(() -> new Harness(options, stored).close())
                    .rootCause()
                    .hasMessageContaining("'k ' would get no more events");
        }
    }

    @Test
    void anIdleKeyIsExportedAndForgottenWhileABusyOneStays() throws Exception {
        OptionsBuilder options = Harness.options();
        options.stateTtl = Duration.ofSeconds(80);
        try (Harness harness = new Harness(options)) {
            harness.send(event("idle", 0), event("busy", 0));
            harness.flink.setProcessingTime(60_000);
            harness.send(event("busy", 1));
            harness.flink.setProcessingTime(100_000);
            harness.send(event("idle", 1), event("busy", 2));
            assertThat(harness.side(SideOutputs.of(Channels.MODELS)))
                    .extracting(ModelExport::key)
                    .containsExactly("idle");
            assertThat(harness.predictions()).extracting(Prediction::t).containsExactly(1L, 1L, 2L, 1L, 3L);
            harness.flink.setProcessingTime(300_000);
            assertThat(harness.flink.numKeyedStateEntries()).isZero();
        }
    }

    @Test
    void aTimeToLiveThatIsNewAlsoReachesKeysThatNeverComeAgain() throws Exception {
        OptionsBuilder options = Harness.options();
        options.stateTtl = Duration.ofSeconds(80);
        try (Harness harness = new Harness(options, trained(Harness.options()))) {
            assertThat(harness.flink.numKeyedStateEntries()).isEqualTo(1);
            harness.flink.setProcessingTime(100_000);
            assertThat(harness.flink.numKeyedStateEntries()).isZero();
        }
    }

    @Test
    void aRefusedEventTouchesNoModelAndMakesNoKey() throws Exception {
        try (Harness clean = new Harness(Harness.options());
                Harness dirty = new Harness(Harness.options())) {
            clean.send(event("k", 0), event("k", 1));
            dirty.send(
                    event("k", 0),
                    Event.labelled("k", Features.of(1), 1),
                    Event.labelled("other", Features.of(Double.POSITIVE_INFINITY), 1),
                    event("k", 1));
            assertThat(dirty.predictions()).isEqualTo(clean.predictions());
            assertThat(dirty.reasons()).hasSize(2);
            assertThat(dirty.flink.numKeyedStateEntries()).isEqualTo(1);
        }
    }
}
