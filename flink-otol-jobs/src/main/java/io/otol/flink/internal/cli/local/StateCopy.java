package io.otol.flink.internal.cli.local;

import io.otol.flink.internal.job.StoredJob;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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
public final class StateCopy {
    private final StoredJob from;
    private final Path folder;
    private int files;

    /** Copies, or converts, the keyed state of one subtask. */
    interface KeyCopier {
        KeyedStateHandle copy(KeyedStateHandle state, int groups) throws Exception;
    }

    StateCopy(StoredJob from, Path folder) throws IOException {
        this.from = from;
        this.folder = Files.createDirectories(folder);
    }

    /** Whether files of the checkpoint are gone from where it names them. RocksDB's go by absolute paths, which a renamed folder breaks. */
    public static boolean hasMoved(StoredJob checkpoint) {
        return checkpoint.operators().stream()
                .flatMap(operator -> operator.getStates().stream())
                .flatMap(subtask -> subtask.getManagedKeyedState().stream())
                .flatMap(state -> state instanceof IncrementalRemoteKeyedStateHandle rocksDb
                        ? rocksDb.getSharedState().stream()
                        : Stream.empty())
                .anyMatch(shared -> missingFile(shared.getHandle()).isPresent());
    }

    /** Returns the folder. */
    public static Path write(StoredJob from, Path folder) throws Exception {
        StateCopy copier = new StateCopy(from, folder);
        return copier.writeAll((state, groups) -> copier.copyState(state));
    }

    Path writeAll(KeyCopier keys) throws Exception {
        List<OperatorState> operators = new ArrayList<>();
        for (OperatorState operator : from.operators()) {
            operators.add(operator.isFullyFinished() ? operator : copyOperator(operator, keys));
        }
        finish(operators);
        return folder;
    }

    private OperatorState copyOperator(OperatorState operator, KeyCopier keys) throws Exception {
        OperatorState copy = new OperatorState(
                null,
                operator.getOperatorUid().orElse(null),
                operator.getOperatorID(),
                operator.getParallelism(),
                operator.getMaxParallelism());
        copy.setCoordinatorState(operator.getCoordinatorState());
        for (Map.Entry<Integer, OperatorSubtaskState> subtask :
                operator.getSubtaskStates().entrySet()) {
            OperatorSubtaskState state = subtask.getValue();
            StateObjectCollection<KeyedStateHandle> keyed = new StateObjectCollection<>();
            for (KeyedStateHandle whole : state.getManagedKeyedState()) {
                keyed.add(keys.copy(whole, operator.getMaxParallelism()));
            }
            copy.putState(
                    subtask.getKey(),
                    state.isFinished()
                            ? state
                            : state.toBuilder()
                                    .setManagedKeyedState(keyed)
                                    .setRawKeyedState(ofKeys(state.getRawKeyedState()))
                                    .setManagedOperatorState(ofOperator(state.getManagedOperatorState()))
                                    .build());
        }
        return copy;
    }

    /** Of one operator alone. */
    static void write(StoredJob from, OperatorState operator, Path folder) throws Exception {
        StateCopy copier = new StateCopy(from, folder);
        copier.finish(List.of(copier.copyOperator(operator, (state, groups) -> copier.copyState(state))));
    }

    private void finish(List<OperatorState> operators) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve(CheckpointFolder.METADATA))) {
            Checkpoints.storeCheckpointMetadata(new CheckpointMetadata(from.number(), operators, List.of()), out);
        }
    }

    private StateObjectCollection<OperatorStateHandle> ofOperator(Iterable<OperatorStateHandle> handles)
            throws IOException {
        StateObjectCollection<OperatorStateHandle> copies = new StateObjectCollection<>();
        for (OperatorStateHandle handle : handles) {
            copies.add(new OperatorStreamStateHandle(
                    handle.getStateNameToPartitionOffsets(), copyFile(handle.getDelegateStateHandle())));
        }
        return copies;
    }

    private StateObjectCollection<KeyedStateHandle> ofKeys(Iterable<KeyedStateHandle> handles) throws IOException {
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
            copies.add(HandleAndLocalPath.of(copyFile(whereItIs(named.getHandle())), named.getLocalPath()));
        }
        return copies;
    }

    /** A job keeps its shared files beside its checkpoints, wherever its folder is now. */
    private StreamStateHandle whereItIs(StreamStateHandle handle) throws IOException {
        Path missing = missingFile(handle).orElse(null);
        return missing == null
                ? handle
                : handleOf(Path.of(from.path()).resolveSibling("shared").resolve(missing.getFileName()));
    }

    private static Optional<Path> missingFile(StreamStateHandle handle) {
        return handle instanceof FileStateHandle file
                ? Optional.of(pathOf(file)).filter(path -> !Files.exists(path))
                : Optional.empty();
    }

    private static Path pathOf(FileStateHandle file) {
        return Path.of(file.getFilePath().getPath());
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
            Files.createLink(copy, pathOf(file));
            return true;
        } catch (FileSystemException | UnsupportedOperationException e) {
            return false;
        }
    }
}
