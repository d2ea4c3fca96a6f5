package io.otol.flink.internal.sql;

import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.streaming.connectors.kafka.table.DynamicKafkaTableFactory;
import org.apache.flink.streaming.connectors.kafka.table.KafkaDynamicTableFactory;
import org.apache.flink.streaming.connectors.kafka.table.UpsertKafkaDynamicTableFactory;

/**
 * The SQL connectors of the job jar's relocated Kafka connector. Flink refuses two factories of one name, so these give
 * up theirs where Flink's own connector is present.
 */
public final class KafkaTables {
    /** Joined at run time, because relocation rewrites a constant that names the connector's package. */
    private static final String FLINKS_FACTORY =
            String.join("/", "org/apache/flink/streaming", "connectors/kafka/table/KafkaDynamicTableFactory.class");

    private KafkaTables() {}

    private static String unlessTaken(String identifier) {
        boolean isTaken = Stream.of(Thread.currentThread().getContextClassLoader(), KafkaTables.class.getClassLoader())
                .filter(Objects::nonNull)
                .anyMatch(loader -> loader.getResource(FLINKS_FACTORY) != null);
        return isTaken ? "otol-" + identifier : identifier;
    }

    public static final class Plain extends KafkaDynamicTableFactory {
        @Override
        public String factoryIdentifier() {
            return unlessTaken(super.factoryIdentifier());
        }
    }

    public static final class Upsert extends UpsertKafkaDynamicTableFactory {
        @Override
        public String factoryIdentifier() {
            return unlessTaken(super.factoryIdentifier());
        }
    }

    public static final class Dynamic extends DynamicKafkaTableFactory {
        @Override
        public String factoryIdentifier() {
            return unlessTaken(super.factoryIdentifier());
        }
    }
}
