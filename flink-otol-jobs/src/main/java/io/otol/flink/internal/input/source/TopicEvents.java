package io.otol.flink.internal.input.source;

import java.util.List;
import java.util.Map;
import org.apache.flink.api.connector.source.SourceEvent;

/** What a topic's readers and their enumerator tell each other. */
interface TopicEvents {
    /** From a reader: the partitions that it has just taken on, and how many the topic has. Its first has all the restored ones. */
    record Holding(List<Bookmark> bookmarks, int partitions) implements SourceEvent {}

    /** To a reader, before it decodes anything: the field that each name in the options stands for. */
    record Spellings(Map<String, String> byName) implements SourceEvent {}

    /** To a reader: every partition is with another, so it must not hold up the watermark. */
    record Spare() implements SourceEvent {}
}
