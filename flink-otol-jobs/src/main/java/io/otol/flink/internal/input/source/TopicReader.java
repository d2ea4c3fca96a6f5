package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.Decoded;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.jspecify.annotations.Nullable;

/** The connector's reader, once its offsets are known to be good and it has been told how to decode. */
final class TopicReader implements SourceReader<Decoded, KafkaPartitionSplit> {
    private final SourceReader<Decoded, KafkaPartitionSplit> connector;
    private final SourceReaderContext context;
    private final Subscription subscription;
    private final MessageDecoding decoding;
    private final Wakeup wakeup = new Wakeup();

    /** What was restored, until the enumerator can be told. */
    private TopicEvents.@Nullable Holding untold = new TopicEvents.Holding(List.of(), Map.of());

    /** Where each of its partitions stands once it has ended, and the first checkpoint after that. */
    private final Map<Integer, Long> ends = new HashMap<>();

    /** The splits whose backlog the watermarks have yet to hear of. */
    private final List<String> unmarked = new ArrayList<>();

    private long lastCheckpoint = Long.MAX_VALUE;
    /** The last checkpoint at which a message was held, and the connector's offset therefore one too far. */
    private long lastWithHeld = -1;

    private boolean hasEnded;
    private String topicId = "";
    private boolean canDecode;
    private boolean hasWork;
    private boolean isNewlySpare;

    TopicReader(
            SourceReader<Decoded, KafkaPartitionSplit> connector,
            SourceReaderContext context,
            Subscription subscription,
            MessageDecoding decoding) {
        this.connector = connector;
        this.context = context;
        this.subscription = subscription;
        this.decoding = decoding;
    }

    @Override
    public void addSplits(List<KafkaPartitionSplit> splits) {
        TopicEvents.Holding holding =
                subscription.resume(splits.stream().map(Bookmark::of).toList());
        if (untold == null) {
            context.sendSourceEventToCoordinator(holding);
        } else {
            untold = holding;
        }
        if (!holding.bookmarks().isEmpty()) {
            topicId = holding.bookmarks().get(0).topicId();
            connector.addSplits(holding.bookmarks().stream().map(this::toSplit).toList());
            holding.bookmarks()
                    .forEach(bookmark -> ends.put(bookmark.partition(), Math.max(bookmark.offset(), bookmark.end())));
            holding.bookmarks()
                    .forEach(bookmark -> noteBacklog(bookmark, holding.ends().getOrDefault(bookmark.partition(), 0L)));
            hasWork = true;
            wakeup.ring();
        }
    }

    private void noteBacklog(Bookmark bookmark, long end) {
        if (subscription.ends() == null && bookmark.offset() < end) {
            unmarked.add(toSplit(bookmark).splitId());
            decoding.markEndOfBacklog(bookmark.partition(), end);
        }
    }

    @Override
    public void start() {
        connector.start();
        context.sendSourceEventToCoordinator(requireNonNull(untold));
        untold = null;
    }

    @Override
    public void handleSourceEvents(SourceEvent event) {
        if (event instanceof TopicEvents.Spellings spellings) {
            decoding.spell(spellings.byName());
            canDecode = true;
        }
        isNewlySpare |= event instanceof TopicEvents.Spare;
        wakeup.ring();
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Decoded> output) throws Exception {
        if (isNewlySpare && !hasWork) {
            output.markIdle();
        }
        isNewlySpare = false;
        if (!unmarked.isEmpty()) {
            unmarked.forEach(split -> output.createOutputForSplit(split).collect(Decoded.BACKLOG_BEGINS));
            unmarked.clear();
        }
        InputStatus status =
                canDecode && decoding.release() ? connector.pollNext(output) : InputStatus.NOTHING_AVAILABLE;
        hasEnded = status == InputStatus.END_OF_INPUT;
        return status;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        MessageDecoding.Held held = decoding.held();
        if (held != null) {
            // It fails when the reader is closed, and Flink ends the JVM on a future that fails.
            return held.ready().handle((ready, failure) -> null);
        }
        return canDecode && hasWork ? connector.isAvailable() : wakeup.unless(() -> isNewlySpare);
    }

    @Override
    public void notifyNoMoreSplits() {
        connector.notifyNoMoreSplits();
        hasWork = true;
        wakeup.ring();
    }

    @Override
    public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
        lastCheckpoint = hasEnded ? Math.min(lastCheckpoint, checkpoint) : lastCheckpoint;
        lastWithHeld = decoding.held() == null ? lastWithHeld : checkpoint;
        return connector.snapshotState(checkpoint).stream()
                .map(split -> toSplit(beforeHeld(Bookmark.of(split)).inTopic(topicId)))
                .toList();
    }

    private Bookmark beforeHeld(Bookmark bookmark) {
        MessageDecoding.Held held = decoding.held();
        return held == null || held.message().partition() != bookmark.partition()
                ? bookmark
                : new Bookmark(bookmark.partition(), held.message().offset(), bookmark.end(), bookmark.topicId());
    }

    @Override
    public void notifyCheckpointComplete(long checkpoint) throws Exception {
        if (checkpoint <= lastWithHeld) {
            return;
        }
        if (checkpoint < lastCheckpoint) {
            connector.notifyCheckpointComplete(checkpoint);
        } else {
            subscription.commit(ends);
            ends.clear();
        }
    }

    @Override
    public void close() throws Exception {
        decoding.close();
        connector.close();
    }

    private KafkaPartitionSplit toSplit(Bookmark bookmark) {
        return bookmark.toSplit(subscription.topic().name());
    }
}
