package io.otol.flink.internal.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.text.Numbers;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Warns when the heap fills up, and ends the JVM when it is full. The mini-cluster shares that heap, so by then it can
 * neither fail the job nor stop it.
 */
public final class HeapWatch {
    private static final long TICK_MILLIS = 100;
    private static final int RESERVE_BYTES = 8 << 20;
    private static final double CROWDED = 0.7;
    private static final long TICKS_BETWEEN_COLLECTIONS = 600;

    private final List<MemoryPoolMXBean> lasting = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
            .toList();
    private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();

    /** Java gives this up just before it runs out, which is the sign, and leaves room to say so. */
    private final SoftReference<byte[]> reserve = new SoftReference<>(new byte[RESERVE_BYTES]);

    private final byte[] lastWords = ("\notol: out of memory: " + advice() + "\n").getBytes(UTF_8);
    private final Thrashing thrashing = new Thrashing(
            () -> Math.min(used(MemoryPoolMXBean::getUsage), used(MemoryPoolMXBean::getCollectionUsage)), System::gc);
    private final Runnable cleanUp;
    private boolean hasWarned;
    private long nextCollection;

    private HeapWatch(Runnable cleanUp) {
        this.cleanUp = cleanUp;
    }

    /** @param cleanUp runs before the JVM is halted, since no shutdown hook will */
    public static void start(Runnable cleanUp) {
        Thread thread = new Thread(() -> new HeapWatch(cleanUp).watch(), "otol-heap-watch");
        thread.setDaemon(true);
        thread.start();
    }

    /** How large the heap is, and the two ways out. */
    public static String advice() {
        long megabytes = Runtime.getRuntime().maxMemory() >> 20;
        return "the heap has " + Numbers.count(megabytes)
                + " MB. Keep the models on disk with --state-backend rocksdb, if they are not yet, or raise the heap with OTOL_JAVA_OPTS=-Xmx"
                + (megabytes / 512 + 1) + "g";
    }

    private void watch() {
        try {
            for (long tick = 0; reserve.get() != null && !thrashing.isHopeless(collections()); tick++) {
                warnIfCrowded(tick);
                Thread.sleep(TICK_MILLIS);
            }
        } catch (InterruptedException e) {
            return;
        } catch (OutOfMemoryError e) {
            halt();
        }
        halt();
    }

    /** Only a collection tells models from garbage. */
    private void warnIfCrowded(long tick) {
        if (!hasWarned && tick >= nextCollection && used(MemoryPoolMXBean::getUsage) > CROWDED + 0.1) {
            nextCollection = tick + TICKS_BETWEEN_COLLECTIONS;
            System.gc();
        }
        if (!hasWarned && used(MemoryPoolMXBean::getCollectionUsage) > CROWDED) {
            hasWarned = true;
            System.err.println("note: memory is running out: " + advice());
        }
    }

    private long collections() {
        return collectors.stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
    }

    private double used(Function<MemoryPoolMXBean, @Nullable MemoryUsage> measure) {
        return lasting.stream()
                .map(measure)
                .filter(usage -> usage != null && usage.getMax() > 0)
                .mapToDouble(usage -> requireNonNull(usage).getUsed() / (double) usage.getMax())
                .max()
                .orElse(0);
    }

    private void halt() {
        try {
            System.err.write(lastWords, 0, lastWords.length);
            System.err.flush();
            cleanUp.run();
        } finally {
            Runtime.getRuntime().halt(1);
        }
    }
}
