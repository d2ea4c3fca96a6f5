package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LateLabelsTest {
    private final OptionsBuilder options =
            Harness.options("algorithm", "ogd", "step", "0.25", "scale", "none", "intercept", "false");

    @BeforeEach
    void waitForLabels() {
        options.waitsForLabels = true;
        options.labelTimeout = Duration.ofSeconds(100);
        options.metricsEvery = 1;
    }

    private static Event event(String id) {
        return Event.unlabelled("k", Features.of(1)).withId(id);
    }

    private static Event label(String id, double y) {
        return Event.lateLabel(id, y).withKey("k");
    }

    @Test
    void lossAndRegretAreChargedToThePredictionThatWasEmitted() throws Exception {
        try (Harness harness = new Harness(options)) {
            harness.send(event("a"), Event.labelled("k", Features.of(1), 4), label("a", 6));

            // The weight was 0 when a was predicted, and 2 when its label came.
            assertThat(harness.predictions()).extracting(Prediction::prediction).containsExactly(0.0, 0.0);
            assertThat(harness.lastMetrics().metrics().avgLoss()).isEqualTo((16 + 36) / 2.0);
            assertThat(harness.lastMetrics().metrics().dRegret()).isEqualTo(16 + 36);
            harness.send(event("b"));
            assertThat(harness.predictions().get(2).prediction()).isEqualTo(4);
        }
    }

    @Test
    void aLabelThatComesFirstDoesNotReachItsOwnPrediction() throws Exception {
        try (Harness harness = new Harness(options)) {
            harness.send(label("a", 4), event("a"), event("b"));
            assertThat(harness.predictions()).extracting(Prediction::prediction).containsExactly(0.0, 2.0);
            assertThat(harness.reasons()).isEmpty();
        }
    }

    @Test
    void duplicatesAndOrphansAreRejected() throws Exception {
        try (Harness harness = new Harness(options)) {
            harness.send(event("a"), event("a"), label("a", 1), label("a", 2), label("nobody", 3));
            assertThat(harness.reasons()).hasSize(2).allMatch(reason -> reason.contains("duplicate"));
            harness.flink.setProcessingTime(101_000);
            assertThat(harness.reasons()).hasSize(3).last().asString().contains("orphan");
            assertThat(harness.lastMetrics().metrics().t()).isEqualTo(1);
            assertThat(harness.flink.numKeyedStateEntries())
                    .as("only the model is left")
                    .isEqualTo(1);
        }
    }

    @Test
    void anEventWhoseLabelDoesNotComeIsDroppedAndCounted() throws Exception {
        try (Harness harness = new Harness(options)) {
            harness.send(event("a"));
            harness.flink.setProcessingTime(50_000);
            harness.send(event("b"));
            harness.flink.setProcessingTime(101_000);
            harness.send(label("a", 1), label("b", 1));
            harness.end();
            assertThat(harness.lastMetrics().expired()).isEqualTo(1);
            assertThat(harness.lastMetrics().metrics().t()).isEqualTo(1);
            assertThat(harness.reasons()).singleElement().asString().contains("orphan");
        }
    }

    @Test
    void orItIsLearnedWithTheDefaultLabel() throws Exception {
        options.defaultLabel = 8;
        try (Harness harness = new Harness(options)) {
            harness.send(event("a"));
            harness.flink.setProcessingTime(101_000);
            harness.send(event("b"));
            assertThat(harness.predictions().get(1).prediction()).isEqualTo(4);
        }
    }

    @Test
    void withADefaultLabelPairsWaitForTheirTurnAndAreLearnedInTheEventsOrder() throws Exception {
        options.defaultLabel = 0;
        try (Harness harness = new Harness(options)) {
            harness.send(
                    label("c", 8),
                    event("a"),
                    event("b"),
                    event("c"),
                    label("b", Double.POSITIVE_INFINITY),
                    label("b", 4),
                    label("b", 5));
            assertThat(harness.side(SideOutputs.of(Channels.METRICS))).isEmpty();
            assertThat(harness.reasons()).hasSize(2).last().asString().contains("duplicate");

            harness.flink.setProcessingTime(101_000);
            // Each was predicted as 0, so the running mean loss tells the labels 0, 4 and 8 apart.
            assertThat(harness.side(SideOutputs.of(Channels.METRICS)))
                    .extracting(record -> record.metrics().avgLoss())
                    .containsExactly(0.0, 8.0, 80 / 3.0);
            assertThat(harness.lastMetrics().expired()).isEqualTo(1);
            assertThat(harness.lastMetrics().pending()).isZero();
        }
    }

    @Test
    void inTimeOrderTheTimeoutCountsInEventTime() throws Exception {
        options.ordersByTime = true;
        try (Harness harness = new Harness(options)) {
            harness.send(
                    event("a").withTime(0),
                    event("b").withTime(1),
                    label("b", 1).withTime(100_001),
                    label("a", 1).withTime(100_001));
            harness.flink.processWatermark(300_000);
            assertThat(harness.side(SideOutputs.REJECTED))
                    .extracting(rejection -> rejection.event().id())
                    .containsExactly("a");
        }
    }

    @Test
    void anEventWithNeitherLabelNorIdIsOnlyPredicted() throws Exception {
        try (Harness harness = new Harness(options)) {
            harness.send(Event.unlabelled("k", Features.of(1)));
            harness.end();
            assertThat(harness.predictions()).hasSize(1);
            assertThat(harness.side(SideOutputs.of(Channels.METRICS))).isEmpty();
            assertThat(harness.flink.numProcessingTimeTimers()).isZero();
        }
    }

    @Test
    void aLabelThatIsRefusedLeavesItsEventWaiting() throws Exception {
        try (Harness harness = new Harness(options)) {
            harness.send(event("a"), label("a", Double.POSITIVE_INFINITY), label("a", 2));
            assertThat(harness.reasons()).hasSize(1);
            assertThat(harness.lastMetrics().metrics().avgLoss()).isEqualTo(4);
        }
    }

    @Test
    void pastTheLimitAnEventIsPredictedAndThenRefusedByName() throws Exception {
        options.maxPending = 2;
        try (Harness harness = new Harness(options)) {
            harness.send(event("a"), event("b"), event("c"), label("a", 1), event("d"));
            assertThat(harness.predictions()).extracting(Prediction::id).containsExactly("a", "b", "c", "d");
            assertThat(harness.reasons()).singleElement().asString().contains("--max-pending");
        }
    }

    @Test
    void inAUsersJobTheTimeoutCountsInItsWatermarksAlsoAfterARestore() throws Exception {
        options.defaultLabel = 0;
        OperatorSubtaskState stored;
        try (Harness harness = new Harness(options)) {
            harness.flink.setProcessingTime(1_000_000_000);
            harness.flink.processElement(event("before any watermark"), 0);
            harness.flink.processWatermark(1);
            harness.flink.processElement(event("b"), 50_000);
            harness.flink.processWatermark(101_000);
            assertThat(harness.lastMetrics().expired()).isEqualTo(1);
            stored = harness.savepoint();
        }
        try (Harness harness = new Harness(options, stored)) {
            harness.flink.setProcessingTime(2_000_000_000);
            harness.flink.processElement(label("b", 1), 110_000);
            harness.flink.processWatermark(151_000);
            assertThat(harness.reasons()).isEmpty();
            assertThat(harness.lastMetrics().metrics().t()).isEqualTo(2);
            assertThat(harness.lastMetrics().expired()).isEqualTo(1);
        }
    }
}
