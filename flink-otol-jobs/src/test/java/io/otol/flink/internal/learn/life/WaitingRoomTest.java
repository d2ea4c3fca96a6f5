package io.otol.flink.internal.learn.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WaitingRoomTest {
    private final OptionsBuilder options =
            new OptionsBuilder(LearnerSpec.builder().build());

    private PlainHost host() {
        options.waitsForLabels = true;
        options.labelTimeout = Duration.ofSeconds(10);
        return new PlainHost(options);
    }

    private static Event event(String id) {
        return Event.unlabelled("k", Features.of(1)).withId(id);
    }

    private long learned(PlainHost host) {
        return host.keys.models().read(new Key("k", host.state, null)).rounds();
    }

    @Test
    void eitherHalfMayComeFirst() throws Exception {
        PlainHost host = host();
        host.send(event("a"), Event.lateLabel("b", 2));
        assertThat(host.state.pending.waiting()).isEqualTo(2);

        host.send(Event.lateLabel("a", 1), event("b"));

        assertThat(learned(host)).isEqualTo(2);
        assertThat(host.state.pending.waiting()).isZero();
        assertThat(host.emitted(Rejection.class)).isEmpty();
    }

    @Test
    void anIdIsRememberedUntilItsDeadlineAndThenFree() throws Exception {
        PlainHost host = host();
        host.send(event("a"), Event.lateLabel("a", 1), event("a"), Event.lateLabel("a", 1));
        assertThat(host.emitted(Rejection.class))
                .hasSize(2)
                .allMatch(rejection -> rejection.reason().startsWith("a duplicate"));

        host.setClock(10_000);
        host.send(event("a"), Event.lateLabel("a", 1));

        assertThat(learned(host)).isEqualTo(2);
    }

    @Test
    void entriesTimeOutInTheirOrderAndNoSooner() throws Exception {
        PlainHost host = host();
        host.send(event("a"));
        host.setClock(4000);
        host.send(Event.lateLabel("b", 1));

        host.setClock(9999);
        assertThat(host.state.pending.waiting()).isEqualTo(2);
        host.setClock(10_000);
        assertThat(host.state.pending.expired()).isEqualTo(1);
        assertThat(host.emitted(Rejection.class)).isEmpty();
        host.setClock(14_000);
        assertThat(host.emitted(Rejection.class)).extracting(Rejection::reason).containsExactly(Pending.ORPHAN);
        assertThat(host.state.pending.isEmpty()).isTrue();
    }

    @Test
    void withADefaultLabelAPairAwaitsItsTurn() throws Exception {
        options.defaultLabel = 0;
        PlainHost host = host();
        host.send(event("a"), event("b"), Event.lateLabel("b", 1));
        assertThat(learned(host)).isZero();

        host.setClock(10_000);

        assertThat(learned(host)).isEqualTo(2);
        assertThat(host.state.pending.expired()).isEqualTo(1);
    }

    @Test
    void aFullRoomStillTakesTheOtherHalfOfWhatWaits() throws Exception {
        options.maxPending = 1;
        PlainHost host = host();
        host.send(event("a"), event("b"), Event.lateLabel("a", 1), event("c"));

        assertThat(host.emitted(Rejection.class))
                .extracting(rejection -> rejection.event().id())
                .containsExactly("b");
        assertThat(host.emitted(Prediction.class)).extracting(Prediction::id).containsExactly("a", "b", "c");
    }
}
