package io.otol.flink.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** What the savepoint of topics of format 1 had read. It knows its topic by name, so the tests share one. */
public final class ReleasedTopics {
    private static String events;

    private ReleasedTopics() {}

    public static synchronized String events() throws Exception {
        if (events == null) {
            events = Kafka.shared().newTopic("released-events", 1, Map.of());
            for (String part : new String[] {"numbers-before.jsonl", "numbers-after.jsonl"}) {
                Kafka.shared().send(events, Files.readAllLines(Path.of("src/test/resources/fixtures/v1/jobs", part)));
            }
        }
        return events;
    }
}
