package io.otol.flink.internal.input.source;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Which topic a job reads, and how far.
 *
 * @param ends by partition, as the job was submitted; null if it is endless
 * @param acceptsLoss whether it goes on with what is left when messages that it has not read are gone
 */
record Subscription(
        Location.Topic topic,
        KafkaAccess access,
        String group,
        @Nullable Map<Integer, Long> ends,
        boolean acceptsLoss) implements Serializable {

    /** Where to go on in these partitions. Kafka's consumer would jump over a gap in silence, or loop on it. */
    TopicEvents.Holding resume(List<Bookmark> stored) {
        Topics topics = new Topics(access);
        Topics.Extent extent = topics.extent(topic);
        List<String> losses = new ArrayList<>();
        List<Bookmark> resumed = new ArrayList<>();
        for (Bookmark bookmark : stored) {
            int partition = bookmark.partition();
            Long first = extent.firsts().get(partition);
            Long last = extent.ends().get(partition);
            if (first == null || last == null) {
                losses.add("it no longer has partition " + partition);
                continue;
            }
            long offset = bookmark.offset() == Bookmark.COMMITTED
                    ? topics.committed(topic, partition, group).orElse(first)
                    : bookmark.offset() == Bookmark.LATEST
                            ? last
                            : bookmark.offset() == Bookmark.EARLIEST ? first : bookmark.offset();
            boolean isOther = !bookmark.topicId().isEmpty()
                    && !extent.id().isEmpty()
                    && !bookmark.topicId().equals(extent.id());
            String loss = loss(partition, offset, first, last, isOther);
            if (loss != null) {
                losses.add(loss);
            }
            resumed.add(
                    new Bookmark(partition, loss == null ? offset : first, end(bookmark, loss == null), extent.id()));
        }
        if (!losses.isEmpty()) {
            Notices.ofLoss(
                    "topic " + Names.quote(topic.name()) + " cannot be read on from where the job stood: "
                            + String.join("; ", losses),
                    "go on from the oldest message that is left",
                    acceptsLoss);
        }
        return new TopicEvents.Holding(resumed, extent.ends().size());
    }

    /** The connector commits a bounded job's last offsets in the background, and may be closed before it has. */
    void commit(Map<Integer, Long> offsets) {
        if (!offsets.isEmpty()
                && Boolean.parseBoolean(
                        access.property("commit.offsets.on.checkpoint").orElse("true"))) {
            try {
                new Topics(access).commit(topic, group, offsets);
            } catch (UsageException e) {
                Notices.give("the last offsets may not be committed to the group " + Names.quote(group) + ": "
                        + e.getMessage());
            }
        }
    }

    private static @Nullable String loss(int partition, long offset, long first, long last, boolean isOtherTopic) {
        if (isOtherTopic || offset > last) {
            return (isOtherTopic ? "it was deleted and made again" : "it was made again or cut back") + " (partition "
                    + partition + " stood at offset " + offset + ", and now runs from " + first + " to " + last + ")";
        }
        return offset >= first
                ? null
                : "offsets " + offset + " to " + (first - 1) + " of partition " + partition + " are deleted, a gap of "
                        + Numbers.count(first - offset);
    }

    /** A bounded job keeps the end that it was started with. An endless one has none, whatever it was started as. */
    private long end(Bookmark bookmark, boolean isIntact) {
        if (ends == null) {
            return Bookmark.ENDLESS;
        }
        return isIntact && bookmark.end() != Bookmark.ENDLESS
                ? bookmark.end()
                : ends.getOrDefault(bookmark.partition(), 0L);
    }
}
