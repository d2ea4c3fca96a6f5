package io.otol.flink.internal.cli.local;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.StateObjectCollection;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle.HandleAndLocalPath;
import org.apache.flink.runtime.state.IncrementalRemoteKeyedStateHandle;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.OperatorStreamStateHandle;
import org.apache.flink.runtime.state.StreamStateHandle;
import org.apache.flink.runtime.state.filesystem.FileStateHandle;

/** Makes a checkpoint that has files of its own, and so outlasts the one that it is from. */
final class StateCopy {
    private final Path folder;
    private int files;

    StateCopy(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
    }

    /** Of one operator's keyed state alone. */
    static void writeKeys(OperatorState operator, long checkpointId, Path folder) throws IOException {
        StateCopy copier = new StateCopy(folder);
        OperatorState copy = emptyLike(operator);
        for (Map.Entry<Integer, OperatorSubtaskState> subtask :
                operator.getSubtaskStates().entrySet()) {
            copy.putState(
                    subtask.getKey(),
                    OperatorSubtaskState.builder()
                            .setManagedKeyedState(
                                    copier.ofKeys(subtask.getValue().getManagedKeyedState()))
                            .setRawKeyedState(copier.ofKeys(subtask.getValue().getRawKeyedState()))
                            .build());
        }
        copier.finish(checkpointId, List.of(copy));
    }

    static OperatorState emptyLike(OperatorState operator) {
        return new OperatorState(
                null,
                operator.getOperatorUid().orElse(null),
                operator.getOperatorID(),
                operator.getParallelism(),
                operator.getMaxParallelism());
    }

    void finish(long checkpointId, List<OperatorState> operators) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve(CheckpointFolder.METADATA))) {
            Checkpoints.storeCheckpointMetadata(new CheckpointMetadata(checkpointId, operators, List.of()), out);
        }
    }

    StateObjectCollection<OperatorStateHandle> ofOperator(Iterable<OperatorStateHandle> handles) throws IOException {
        StateObjectCollection<OperatorStateHandle> copies = new StateObjectCollection<>();
        for (OperatorStateHandle handle : handles) {
            copies.add(new OperatorStreamStateHandle(
                    handle.getStateNameToPartitionOffsets(), copyFile(handle.getDelegateStateHandle())));
        }
        return copies;
    }

    StateObjectCollection<KeyedStateHandle> ofKeys(Iterable<KeyedStateHandle> handles) throws IOException {
        StateObjectCollection<KeyedStateHandle> copies = new StateObjectCollection<>();
        for (KeyedStateHandle handle : handles) {
            copies.add(copyState(handle));
        }
        return copies;
    }

    private KeyedStateHandle copyState(KeyedStateHandle handle) throws IOException {
        if (handle instanceof IncrementalRemoteKeyedStateHandle rocksDb) {
            // The shared files last longest, so they come last.
            StreamStateHandle meta = copyFile(rocksDb.getMetaDataStateHandle());
            List<HandleAndLocalPath> own = copyFiles(rocksDb.getPrivateState());
            return new IncrementalRemoteKeyedStateHandle(
                    rocksDb.getBackendIdentifier(),
                    rocksDb.getKeyGroupRange(),
                    rocksDb.getCheckpointId(),
                    copyFiles(rocksDb.getSharedState()),
                    own,
                    meta);
        }
        if (handle instanceof KeyGroupsStateHandle heap) {
            return new KeyGroupsStateHandle(heap.getGroupRangeOffsets(), copyFile(heap.getDelegateStateHandle()));
        }
        return handle;
    }

    private List<HandleAndLocalPath> copyFiles(List<HandleAndLocalPath> handles) throws IOException {
        List<HandleAndLocalPath> copies = new ArrayList<>();
        for (HandleAndLocalPath named : handles) {
            copies.add(HandleAndLocalPath.of(copyFile(named.getHandle()), named.getLocalPath()));
        }
        return copies;
    }

    private StreamStateHandle copyFile(StreamStateHandle handle) throws IOException {
        if (handle.asBytesIfInMemory().isPresent()) {
            return handle;
        }
        Path copy = folder.resolve(Integer.toString(files++));
        if (!(handle instanceof FileStateHandle file && link(copy, file))) {
            try (InputStream in = handle.openInputStream()) {
                Files.copy(in, copy);
            }
        }
        return handleOf(copy);
    }

    static StreamStateHandle handleOf(Path file) throws IOException {
        return new FileStateHandle(org.apache.flink.core.fs.Path.fromLocalFile(file.toFile()), Files.size(file));
    }

    /** A hard link takes no time and no room, but works only within one file system. */
    private static boolean link(Path copy, FileStateHandle file) throws IOException {
        try {
            Files.createLink(copy, Path.of(file.getFilePath().getPath()));
            return true;
        } catch (FileSystemException | UnsupportedOperationException e) {
            return false;
        }
    }
}
