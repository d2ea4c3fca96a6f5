package io.otol.flink.internal.learn;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.util.function.ThrowingConsumer;

/** Visits all of a subtask's keys in Flink's sense. */
final class Partitions {
    /** More keys than this are visited in the backend's order, since sorting would hold them all. */
    static final int MOST_SORTED = 100_000;

    private Partitions() {}

    /** Makes each of Flink's keys that have this state the current one, and visits it. Their order is sorted unless they are very many. */
    static void forEach(
            KeyedStateBackend<String> backend, String stateName, ThrowingConsumer<String, Exception> visitor)
            throws Exception {

        // Only a backend that gives out copies can be changed while its keys are read.
        // Any other has them on the heap anyway.
        int most = backend.isSafeToReuseKVState() ? MOST_SORTED : Integer.MAX_VALUE;
        try (Stream<String> all = backend.getKeys(stateName, VoidNamespace.INSTANCE)) {
            for (Iterator<String> keys = all.iterator(); keys.hasNext(); ) {
                List<String> batch = new ArrayList<>();
                while (batch.size() < most && keys.hasNext()) {
                    batch.add(keys.next());
                }
                if (!keys.hasNext()) {
                    batch.sort(null);
                }
                for (String key : batch) {
                    // Flink cancels a task by interrupting it, and millions of keys take minutes.
                    if (Thread.interrupted()) {
                        throw new InterruptedException();
                    }
                    backend.setCurrentKey(key);
                    visitor.accept(key);
                }
            }
        }
    }

    /** Whether this subtask gets the records of one of Flink's keys. */
    static boolean isOwn(String partition, TaskInfo task) {
        return task.getIndexOfThisSubtask()
                == KeyGroupRangeAssignment.assignKeyToParallelOperator(
                        partition, task.getMaxNumberOfParallelSubtasks(), task.getNumberOfParallelSubtasks());
    }
}
