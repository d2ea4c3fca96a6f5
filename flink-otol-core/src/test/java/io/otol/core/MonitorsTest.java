package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.score.NaiveForecaster;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MonitorsTest {
    private static final Plan PLAN = Specs.of("").plan();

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
            out.count(1);
            out.number(7);
            new NaiveForecaster(PLAN.loss()).write(out);
        });

        Monitors gained = read(out -> {});
        assertThat(Stream.of(NaiveMonitor.class, IntervalMonitor.class, DriftMonitor.class, ScoreMonitor.class))
                .allMatch(kind -> gained.find(kind) != null);
        assertThat(bytes(monitors)).hasSameSizeAs(bytes(gained)).isNotEqualTo(bytes(gained));
    }

    @Test
    void aStoredModelGainsNoneThatWouldChangeItsForecasts() {
        assertThat(Monitors.create(PLAN).find(HistoryMonitor.class)).isNotNull();
        assertThat(read(out -> {}).find(HistoryMonitor.class)).isNull();
    }

    @Test
    void aClassifierPaysForNoInterval() {
        assertThatThrownBy(() -> Specs.of("task=classification").newModel("k").monitor(IntervalMonitor.class))
                .hasMessageContaining("no IntervalMonitor");
    }

    @ParameterizedTest
    @CsvSource({"1000, 1", "1, 2", "1, 0"})
    void oneFromALaterReleaseIsRefusedByItsTag(int tag, int version) {
        assertThatThrownBy(() -> read(out -> {
                    out.count(tag);
                    out.count(version);
                }))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("monitor " + tag + " in version " + version);
    }
}
