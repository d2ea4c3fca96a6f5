package io.otol.flink.internal.job;

import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.text.UsageException;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.core.fs.CloseableRegistry;
import org.apache.flink.runtime.checkpoint.CheckpointProperties;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.DefaultOperatorStateBackendBuilder;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.OperatorStateBackend;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.SavepointKeyedStateHandle;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;
import org.apache.flink.util.function.FunctionWithException;

/** What a savepoint or a checkpoint says of its job, read without running one. */
public final class StoredJob {
    private final String path;
    private final CheckpointMetadata metadata;

    public enum Format {
        /** All of them: a savepoint's canonical format. */
        PORTABLE,
        HEAP,
        /** RocksDB, or else ForSt, whose checkpoints look alike. */
        ROCKSDB;

        /** @param backend as {@code state.backend.type} names it; one that is not known here gets the benefit of the doubt */
        public boolean isReadBy(String backend) {
            String name = backend.toLowerCase(Locale.ROOT);
            return switch (this) {
                case PORTABLE -> true;
                case HEAP -> !name.contains("rocksdb") && !name.contains("forst");
                case ROCKSDB -> !name.contains("hashmap");
            };
        }
    }

    private StoredJob(String path, CheckpointMetadata metadata) {
        this.path = path;
        this.metadata = metadata;
    }

    /** Empty if it is damaged or out of reach: a client need not be able to read what its cluster can. */
    public static Optional<StoredJob> at(String path) {
        try (DataInputStream in = new DataInputStream(AbstractFsCheckpointStorageAccess.resolveCheckpointPointer(path)
                .getMetadataHandle()
                .openInputStream())) {
            return Optional.of(new StoredJob(
                    path, Checkpoints.loadCheckpointMetadata(in, StoredJob.class.getClassLoader(), path)));
        } catch (IOException | RuntimeException e) {
            return Optional.empty();
        }
    }

    public String path() {
        return path;
    }

    /** Flink counts on from the one that it restores. */
    public long number() {
        return metadata.getCheckpointId();
    }

    /** The state of the learner whose uids start so; empty if there is none. */
    public Optional<OperatorState> learner(String prefix) {
        return operator(Placement.learnerUid(prefix)).filter(state -> state.getNumberCollectedStates() > 0);
    }

    public Format format(String prefix) {
        KeyedStateHandle models = learner(prefix).stream()
                .flatMap(learner -> learner.getStates().stream())
                .flatMap(subtask -> subtask.getManagedKeyedState().stream())
                .findAny()
                .orElse(null);
        if (models instanceof IncrementalKeyedStateHandle) {
            return Format.ROCKSDB;
        }
        return models instanceof KeyGroupsStateHandle && !(models instanceof SavepointKeyedStateHandle)
                ? Format.HEAP
                : Format.PORTABLE;
    }

    /** Flink never again runs an operator that had ended, and keeps no state of it. */
    boolean hasEnded(String uid) {
        return operator(uid).filter(OperatorState::isFullyFinished).isPresent();
    }

    /** The entries of one of the learner's lists that belong to no key. */
    public <T> List<T> read(OperatorState learner, ListStateDescriptor<T> list) {
        return read(learner, backend -> backend.getUnionListState(list));
    }

    /** What the writers of the sink with this uid have stored. */
    List<byte[]> writerStates(String uid) {
        ListStateDescriptor<byte[]> list =
                new ListStateDescriptor<>("writer_raw_states", BytePrimitiveArraySerializer.INSTANCE);
        return operator(uid)
                .map(sink -> read(sink, backend -> backend.getListState(list)))
                .orElse(List.of());
    }

    /** Whether it is the savepoint with which its job was stopped. */
    boolean isOfStop() {
        CheckpointProperties properties = metadata.getCheckpointProperties();
        return properties != null && properties.isSynchronous();
    }

    public Collection<OperatorState> operators() {
        return metadata.getOperatorStates();
    }

    private <T> List<T> read(
            OperatorState operator, FunctionWithException<OperatorStateBackend, ListState<T>, Exception> list) {
        List<OperatorStateHandle> handles = operator.getStates().stream()
                .flatMap(subtask -> subtask.getManagedOperatorState().stream())
                .toList();
        try (CloseableRegistry streams = new CloseableRegistry();
                OperatorStateBackend backend = new DefaultOperatorStateBackendBuilder(
                                StoredJob.class.getClassLoader(), new ExecutionConfig(), false, handles, streams)
                        .build()) {
            List<T> entries = new ArrayList<>();
            list.apply(backend).get().forEach(entries::add);
            return entries;
        } catch (Exception e) {
            throw new UsageException("cannot read " + path + ": it is damaged, or needs a newer flink-otol", e);
        }
    }

    private Optional<OperatorState> operator(String uid) {
        return metadata.getOperatorStates().stream()
                .filter(state -> state.getOperatorUid().filter(uid::equals).isPresent())
                .findAny();
    }
}
