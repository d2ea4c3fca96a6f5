package io.otol.flink.internal.cli.local;

import io.otol.flink.internal.job.StoredJob;
import io.otol.flink.internal.serial.RecordSnapshot;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.core.fs.CloseableRegistry;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.state.KeyGroupRange;
import org.apache.flink.runtime.state.KeyGroupRangeOffsets;
import org.apache.flink.runtime.state.KeyGroupsSavepointStateHandle;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.LocalRecoveryConfig;
import org.apache.flink.runtime.state.SavepointResources;
import org.apache.flink.runtime.state.SavepointSnapshotStrategy;
import org.apache.flink.runtime.state.UncompressedStreamCompressionDecorator;
import org.apache.flink.runtime.state.filesystem.FsCheckpointStreamFactory;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackendBuilder;
import org.apache.flink.runtime.state.heap.HeapPriorityQueueSetFactory;
import org.apache.flink.runtime.state.metainfo.StateMetaInfoSnapshot;
import org.apache.flink.runtime.state.metrics.LatencyTrackingStateConfig;
import org.apache.flink.runtime.state.metrics.SizeTrackingStateConfig;
import org.apache.flink.runtime.state.ttl.TtlTimeProvider;

/** Makes a savepoint, which any backend restores, of a checkpoint of the heap. Only one group of keys is in memory at a time. */
public record HeapCheckpoint(long number, Path folder) {
    private static final int WRITE_BUFFER = 1 << 16;
    private static final int LEAST_TIMERS = 128;

    /** Returns the folder. */
    public static Path toSavepoint(StoredJob checkpoint, Path folder) throws Exception {
        return new StateCopy(checkpoint, folder).writeAll(new HeapCheckpoint(checkpoint.number(), folder)::convert);
    }

    /** A subtask has one file, so those of its groups are joined. Each starts with the same description of the states. */
    private KeyedStateHandle convert(KeyedStateHandle whole, int groups) throws Exception {
        Path joined = Files.createTempFile(folder, "keys", "");
        KeyGroupRangeOffsets offsets = new KeyGroupRangeOffsets(whole.getKeyGroupRange());
        for (int group : whole.getKeyGroupRange()) {
            KeyGroupsStateHandle part = convertGroup(whole.getIntersection(KeyGroupRange.of(group, group)), groups);
            // An empty group has the offset 0.
            long offset = part.getOffsetForKeyGroup(group);
            offsets.setKeyGroupOffset(group, offset == 0 ? 0 : Files.size(joined) + offset);
            try (InputStream in = part.openInputStream();
                    OutputStream out = Files.newOutputStream(joined, StandardOpenOption.APPEND)) {
                in.transferTo(out);
            }
            part.discardState();
        }
        return new KeyGroupsSavepointStateHandle(offsets, StateCopy.handleOf(joined));
    }

    private KeyGroupsStateHandle convertGroup(KeyedStateHandle group, int groups) throws Exception {
        try (CloseableRegistry streams = new CloseableRegistry();
                HeapKeyedStateBackend<String> backend = load(group, groups, streams)) {
            SavepointResources<String> resources = backend.savepoint();
            for (StateMetaInfoSnapshot state : resources.getSnapshotResources().getMetaInfoSnapshots()) {
                state.getSerializerSnapshotsImmutable().values().forEach(RecordSnapshot::markRewritten);
            }
            org.apache.flink.core.fs.Path place = org.apache.flink.core.fs.Path.fromLocalFile(folder.toFile());
            return (KeyGroupsStateHandle) new SavepointSnapshotStrategy<>(resources.getSnapshotResources())
                    .asyncSnapshot(
                            resources.getSnapshotResources(),
                            number,
                            0,
                            new FsCheckpointStreamFactory(place.getFileSystem(), place, place, 0, WRITE_BUFFER),
                            CheckpointOptions.forCheckpointWithDefaultLocation())
                    .get(streams)
                    .getJobManagerOwnedSnapshot();
        }
    }

    private static HeapKeyedStateBackend<String> load(KeyedStateHandle group, int groups, CloseableRegistry streams)
            throws IOException {
        return new HeapKeyedStateBackendBuilder<>(
                        null,
                        StringSerializer.INSTANCE,
                        HeapCheckpoint.class.getClassLoader(),
                        groups,
                        group.getKeyGroupRange(),
                        new ExecutionConfig(),
                        TtlTimeProvider.DEFAULT,
                        LatencyTrackingStateConfig.disabled(),
                        SizeTrackingStateConfig.disabled(),
                        List.of(group),
                        UncompressedStreamCompressionDecorator.INSTANCE,
                        LocalRecoveryConfig.BACKUP_AND_RECOVERY_DISABLED,
                        new HeapPriorityQueueSetFactory(group.getKeyGroupRange(), groups, LEAST_TIMERS),
                        false,
                        streams)
                .build();
    }
}
