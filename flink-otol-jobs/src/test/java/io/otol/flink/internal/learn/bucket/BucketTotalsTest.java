package io.otol.flink.internal.learn.bucket;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.flink.internal.state.BucketTotals;
import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BucketTotalsTest {
    private static BucketTotals totals(List<Event> events) {
        return events.stream()
                .skip(1)
                .reduce(BucketTotals.of(events.get(0), Aggregate.SUM), BucketTotals::plus, (first, second) -> second);
    }

    private static List<Event> readings(double... values) {
        return IntStream.range(0, values.length)
                .mapToObj(i -> Event.labelled("k", Features.of(), values[i]).withTime(i))
                .collect(Collectors.toList());
    }

    /** The counter stood at 90, and is reset after 130. */
    @ParameterizedTest
    @CsvSource({"SUM, 380", "COUNT, 6", "MIN, 5", "MAX, 130", "LAST, 25", "INCREASE, 65"})
    void theOrderOfEventsMakesNoDifference(Aggregate how, double label) {
        List<Event> events = readings(100, 110, 130, 5, 10, 25);
        for (int seed = 0; seed < 200; seed++) {
            assertThat(totals(events).label(how, 90)).as("%s", events).isEqualTo(label);
            Collections.shuffle(events, new Random(seed));
        }
    }

    @Test
    void aCounterMayBeResetTwiceOrBetweenBuckets() {
        assertThat(totals(readings(10, 2, 8, 1)).label(Aggregate.INCREASE, 7)).isEqualTo(3 + 8 + 1);
        assertThat(totals(readings(4, 6)).label(Aggregate.INCREASE, 100)).isEqualTo(6);
    }

    @Test
    void itsBytesDoNotGrowWithItsEvents() throws IOException {
        DataOutputSerializer one = new DataOutputSerializer(1);
        DataOutputSerializer many = new DataOutputSerializer(1);
        BucketTotals full = totals(readings(new Random(1).doubles(10_000).toArray()));
        new BucketTotals.Codec().write(totals(readings(1)), one);
        new BucketTotals.Codec().write(full, many);

        assertThat(many.length()).isEqualTo(one.length());
        assertThat(new BucketTotals.Codec().read(new DataInputDeserializer(many.getCopyOfBuffer())))
                .usingRecursiveComparison()
                .withComparatorForType(Double::compare, Double.class)
                .isEqualTo(full);
    }
}
