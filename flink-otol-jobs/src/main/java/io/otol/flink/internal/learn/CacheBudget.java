package io.otol.flink.internal.learn;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.Environment;

/** How much of the heap a subtask may fill with models, on a backend that stores bytes. */
final class CacheBudget implements AutoCloseable {

    static final ConfigOption<MemorySize> SIZE =
            ConfigOptions.key("otol.cache.size").memoryType().noDefaultValue();

    /** The rest is for other operators, for garbage, and for models that take more room than their bytes suggest. */
    private static final double HEAP_SHARE = 1.0 / 3;

    /** How many learners each slot runs. A slot is known by its memory manager. */
    private static final Map<Object, AtomicInteger> LEARNERS = new ConcurrentHashMap<>();

    private final Object slot;
    private final AtomicInteger learners;
    private final boolean isGiven;
    private final long bytes;

    CacheBudget(Environment task) {
        slot = task.getMemoryManager();
        var cluster = task.getTaskManagerInfo().getConfiguration();
        var given = task.getJobConfiguration().getOptional(SIZE).or(() -> cluster.getOptional(SIZE));
        long heap = Math.min(
                Runtime.getRuntime().maxMemory(),
                cluster.getOptional(TaskManagerOptions.TASK_HEAP_MEMORY)
                        .orElse(MemorySize.MAX_VALUE)
                        .getBytes());
        isGiven = given.isPresent();
        bytes = given.map(MemorySize::getBytes)
                .orElse((long) (HEAP_SHARE * heap / Math.max(1, cluster.get(TaskManagerOptions.NUM_TASK_SLOTS))));
        learners = LEARNERS.compute(slot, (any, known) -> {
            AtomicInteger count = known == null ? new AtomicInteger() : known;
            count.incrementAndGet();
            return count;
        });
    }

    /** It falls when another learner starts in the slot. */
    long bytes() {
        int sharing = learners.get();
        return isGiven || sharing <= 1 ? bytes : bytes / sharing;
    }

    @Override
    public void close() {
        LEARNERS.computeIfPresent(slot, (any, count) -> count.decrementAndGet() == 0 ? null : count);
    }
}
