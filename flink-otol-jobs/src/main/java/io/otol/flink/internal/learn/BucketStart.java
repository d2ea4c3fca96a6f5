package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.OpenBucket;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * Where an exported key's buckets go on, without the bulk of its model.
 *
 * @param last has the key, its group, and the time of the last bucket that it has learned
 * @param carry its open bucket, if the export has one
 */
record BucketStart(Event last, byte[] carry) implements Serializable {
    static List<BucketStart> allOf(LearningOptions options, Bucketing bucketing) {
        Grouping grouping = options.grouping();
        List<BucketStart> starts = new ArrayList<>();
        for (ModelExport export : options.models().warmStart()) {
            if (!GroupExports.isGlobal(export)) {
                byte[] carry = BacklogCodec.read(export).bucket();
                boolean isOpen = OpenBucket.fits(carry, bucketing.settings());
                long time = isOpen ? 0 : lastTime(export, options.spec());
                String group = grouping == null ? null : GroupExports.groupOf(export, grouping.description());
                if (time != Event.NO_TIME && (group != null || !options.groupsByEvents())) {
                    starts.add(new BucketStart(
                            Event.unlabelled(export.key(), Features.builder().build())
                                    .withTime(time)
                                    .withGroup(group),
                            carry));
                }
            }
        }
        return starts;
    }

    private static long lastTime(ModelExport export, LearnerSpec spec) {
        if (export.time() != null || !spec.isBuiltIn()) {
            return requireNonNullElse(export.time(), Event.NO_TIME);
        }
        return Model.fromBytes(spec, export.key(), export.state(), null)
                .lastTime()
                .orElse(Event.NO_TIME);
    }
}
