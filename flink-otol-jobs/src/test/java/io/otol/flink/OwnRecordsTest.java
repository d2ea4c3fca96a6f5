package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Algorithm;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A user's own records and fields, beside their predictions and in a table. */
@Timeout(120)
class OwnRecordsTest {
    private static final OnlineLearning LEARNING = OnlineLearning.with(LearnerSpec.builder()
                    .algorithm(Algorithm.OGD)
                    .quantiles(0.5)
                    .build())
            .forecast(1, 0);

    public record Sale(String receipt, double price, double units) {}

    private static Event toEvent(Sale sale) {
        return Event.labelled("k", Features.of(sale.price()), sale.units()).withKept(Map.of("till", "007"));
    }

    private static StreamExecutionEnvironment loopback() {
        Configuration settings =
                new Configuration().set(PipelineOptions.GENERIC_TYPES, false).set(CoreOptions.DEFAULT_PARALLELISM, 1);
        List.of(
                        RestOptions.BIND_ADDRESS,
                        JobManagerOptions.BIND_HOST,
                        TaskManagerOptions.BIND_HOST,
                        TaskManagerOptions.HOST)
                .forEach(option -> settings.set(option, "127.0.0.1"));
        return StreamExecutionEnvironment.createLocalEnvironment(settings);
    }

    @Test
    void aSelectSeesTheRecordAndItsPredictionsColumns() throws Exception {
        StreamExecutionEnvironment env = loopback();
        StreamTableEnvironment tables = StreamTableEnvironment.create(env);
        PairedStreams<Sale> learning = LEARNING.learn(
                env.fromData(new Sale("ré-1", 1, 2), new Sale("bad", 1e99, 2), new Sale("ré-2", 3, 4)),
                OwnRecordsTest::toEvent);
        tables.createTemporaryView("pairs", tables.fromDataStream(learning.predictions()));
        Table predictions = tables.fromDataStream(
                learning.predictions().map(pair -> pair.f1, TypeInformation.of(Prediction.class)));
        tables.createTemporaryView("predictions", predictions);
        tables.createTemporaryView(
                "rejected",
                learning.rejected().map(rejection -> rejection.event().kept().toString()));

        assertThat(predictions.getResolvedSchema().toString())
                .contains(
                        "`prediction` DOUBLE NOT NULL",
                        "`probabilities` MAP<STRING, DOUBLE>",
                        "`kept` MAP<STRING, STRING>")
                .doesNotContain("RAW");
        assertThat(tables.fromDataStream(learning.forecasts())
                        .getResolvedSchema()
                        .getColumnNames())
                .containsExactly("key", "from", "step", "time", "prediction", "lower", "upper");
        List<String> rows = new ArrayList<>();
        try (CloseableIterator<Row> result = tables.executeSql("""
SELECT p.f0.receipt, p.f1.t, p.f1.y, CARDINALITY(p.f1.kept) FROM pairs p
UNION ALL SELECT kept['till'], t, y, CARDINALITY(probabilities) FROM predictions WHERE id IS NULL
UNION ALL SELECT f0, 0, 0, 0 FROM rejected""").collect()) {
            result.forEachRemaining(row -> rows.add(row.toString()));
        }

        assertThat(rows)
                .containsExactlyInAnyOrder(
                        "+I[ré-1, 1, 2.0, 1]",
                        "+I[ré-2, 2, 4.0, 1]",
                        "+I[007, 1, 2.0, 0]",
                        "+I[007, 2, 4.0, 0]",
                        "+I[{till=007}, 0, 0.0, 0]");
    }

    @Test
    void aPairKeepsItsQuantiles() throws Exception {
        StreamExecutionEnvironment env = loopback();
        assertThat(LEARNING.learn(env.fromData(new Sale("a", 1, 2), new Sale("b", 3, 4)), OwnRecordsTest::toEvent)
                        .predictions()
                        .executeAndCollect(2)
                        .get(1)
                        .f1
                        .quantiles())
                .containsOnlyKeys("0.5");
    }

    @Test
    void aPredictionKeepsItsSerializer() {
        assertThat(TypeInformation.of(Prediction.class).createSerializer(new SerializerConfigImpl()))
                .isEqualTo(new RecordSerializer<>(Prediction.Codec.class));
    }
}
