package io.otol.core.internal.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.Specs;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.score.NaiveForecaster;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MonitorsTest {
    private static final Config PLAN = Specs.config("");

    private static byte[] bytes(Monitors monitors) {
        StateWriter out = new StateWriter(null);
        monitors.write(out);
        return out.toBytes();
    }

    private static Monitors read(Consumer<StateWriter> stored) {
        StateWriter out = new StateWriter(null);
        stored.accept(out);
        out.count(0);
        return Monitors.read(PLAN, new StateReader(out.toBytes(), null));
    }

    @Test
    void eachKindHasATagOfItsOwn() {
        assertThat(Monitors.TABLE)
                .extracting(Monitors.Row::tag)
                .doesNotHaveDuplicates()
                .doesNotContain(0);
    }

    @Test
    void aStoredModelKeepsItsMonitorsAndGainsThoseThatItLacks() {
        Monitors monitors = read(out -> {
            out.count(1);
            out.number(7);
            new NaiveForecaster(PLAN.loss()).transfer(out);
        });

        Monitors gained = read(out -> {});
        assertThat(Stream.of(
                        NaiveMonitor.class,
                        ErrorDistribution.class,
                        HistoryMonitor.class,
                        DriftMonitor.class,
                        ScoreMonitor.class))
                .allMatch(kind -> gained.find(kind) != null);
        assertThat(bytes(monitors)).hasSameSizeAs(bytes(gained)).isNotEqualTo(bytes(gained));
    }

    @Test
    void aClassifierPaysForNoInterval() {
        assertThat(Monitors.create(Specs.config("task=classification")).find(ErrorDistribution.class))
                .isNull();
    }

    @Test
    void oneFromALaterReleaseIsRefusedByItsTag() {
        assertThatThrownBy(() -> read(out -> out.count(1000)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("monitor 1000");
    }
}
