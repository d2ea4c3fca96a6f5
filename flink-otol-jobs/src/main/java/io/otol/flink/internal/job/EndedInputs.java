package io.otol.flink.internal.job;

import io.otol.flink.internal.connector.Location;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.List;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;

/** Flink never again runs a source that had ended in the savepoint, and keeps no offsets of it. */
final class EndedInputs {
    private EndedInputs() {}

    /** @throws UsageException if an endless job would never read this topic */
    static void check(String savepoint, String name, Location.Topic topic) {
        if (endedUids(savepoint).contains(Sources.uid(name, topic))) {
            throw new UsageException("the stored job had read topic " + Names.quote(topic.name())
                    + " to its end under --bounded, and Flink cannot open it again: finish that job with --bounded and --models, "
                    + "and then start one with --warm-start and --start committed");
        }
    }

    private static List<String> endedUids(String savepoint) {
        try (DataInputStream in =
                new DataInputStream(AbstractFsCheckpointStorageAccess.resolveCheckpointPointer(savepoint)
                        .getMetadataHandle()
                        .openInputStream())) {
            return Checkpoints.loadCheckpointMetadata(in, EndedInputs.class.getClassLoader(), savepoint)
                    .getOperatorStates()
                    .stream()
                    .filter(OperatorState::isFullyFinished)
                    .flatMap(state -> state.getOperatorUid().stream())
                    .toList();
        } catch (IOException | IllegalStateException outOfReach) {
            // A client need not be able to read what its cluster can.
            return List.of();
        }
    }
}
