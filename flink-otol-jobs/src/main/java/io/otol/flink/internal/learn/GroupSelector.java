package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.jspecify.annotations.Nullable;

/** Finds an event's group, which is Flink's key in a job with global models. */
final class GroupSelector implements KeySelector<Event, String> {
    private static final long serialVersionUID = 1L;

    /** Flink's default number of key groups, for a parallelism of up to 85. */
    private static final int KEY_GROUPS = 128;

    private final Grouping grouping;
    private final String[] shards;

    GroupSelector(Grouping grouping) {
        this.grouping = grouping;
        shards = IntStream.range(0, grouping.shards()).mapToObj(this::nameOf).toArray(String[]::new);
    }

    /** A few plain numbers would hash to the same subtasks, so each gets the first suffix that puts it in its own range of key groups. */
    private String nameOf(int shard) {
        int wanted = (int) ((shard + 0.5) * KEY_GROUPS / grouping.shards());
        return grouping.shards() == 1
                ? ""
                : Stream.iterate(0, suffix -> suffix + 1)
                        .map(suffix -> shard + "." + suffix)
                        .filter(name -> KeyGroupRangeAssignment.assignToKeyGroup(name, KEY_GROUPS) == wanted)
                        .findFirst()
                        .orElseThrow();
    }

    @Override
    public String getKey(Event event) {
        return grouping.isNamedByEvents()
                ? requireNonNullElse(event.group(), "")
                : shards[grouping.shardOf(requireNonNullElse(event.key(), Event.NO_KEY))];
    }

    /** The group that an exported model goes to; null if only its key's events can tell, or a global model has none here. */
    @Nullable
    String ofExport(ModelExport export) {
        String stored = GroupExports.groupOf(export, grouping.description());
        return stored != null || GroupExports.isGlobal(export) || grouping.isNamedByEvents()
                ? stored
                : shards[grouping.shardOf(export.key())];
    }
}
