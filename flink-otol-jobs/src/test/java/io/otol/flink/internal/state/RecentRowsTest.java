package io.otol.flink.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecentRowsTest {
    private static final long MINUTE = 60_000;

    private static Event labelled(double label) {
        return new Event("a", null, 0, Example.of(Features.of()), label, null, null, Map.of(), null);
    }

    @ParameterizedTest
    @CsvSource({"200, 1", "1000, 0.97", "4000, 0.8"})
    void aLateRowIsToldFromAnOldOneLongAfterTheLatestRows(int count, double told) throws IOException {
        RecentRows rows = new RecentRows(Long.MIN_VALUE);
        LongStream.range(0, count).forEach(row -> rows.add(row * MINUTE, labelled((int) (row % 7))));
        DataOutputSerializer out = new DataOutputSerializer(1);
        new RecentRows.Codec().write(rows.copy(), out);
        RecentRows stored = new RecentRows.Codec().read(new DataInputDeserializer(out.getCopyOfBuffer()));

        assertThat(LongStream.range(0, count))
                .noneMatch(row ->
                        stored.find(row * MINUTE, labelled((int) (row % 7))).isNew());
        assertThat(LongStream.range(0, count)
                        .filter(row ->
                                stored.find(row * MINUTE + 1000, labelled(1)).isNew())
                        .count())
                .isGreaterThanOrEqualTo((long) (told * count));
    }
}
