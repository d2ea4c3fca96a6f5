package io.otol.flink.internal.endpoint;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.slf4j.LoggerFactory;

/** What an operator must hear of although the job goes on. It is logged, and a local run also prints it. */
public final class Notices {
    private static final ThreadLocal<Consumer<String>> LISTENER = new InheritableThreadLocal<>();

    private static final ThreadLocal<AtomicBoolean> HAS_FAILED = new InheritableThreadLocal<>();

    private Notices() {}

    /** Hears this thread, and the tasks of the mini-clusters that it starts from now on. */
    public static void listen(Consumer<String> listener) {
        LISTENER.set(listener);
        HAS_FAILED.set(new AtomicBoolean());
    }

    /** Logs it as a warning, and tells the listener. */
    public static void give(String notice) {
        // Not a constant: the first logger fixes where the log goes, and this class loads before that is chosen.
        LoggerFactory.getLogger(Notices.class).warn("{}", Names.printable(notice));
        Optional.ofNullable(LISTENER.get()).ifPresent(listener -> listener.accept(notice));
    }

    /** For a part of the work that is left undone as a job ends. To fail the job would lose its other outputs too. */
    public static void ofFailure(String notice) {
        give(notice);
        Optional.ofNullable(HAS_FAILED.get()).ifPresent(flag -> flag.set(true));
    }

    /** Whether the listener has heard of one. */
    public static boolean hasFailed() {
        return HAS_FAILED.get() != null && HAS_FAILED.get().get();
    }

    /** Stops the job for good, since no restart brings the data back, unless the user has accepted that. */
    public static void ofLoss(String loss, String wayOn, boolean isAccepted) {
        if (!isAccepted) {
            throw new SuppressRestartsException(new UsageException(loss + ". Add --accept-loss to " + wayOn));
        }
        give(loss + "; as --accept-loss allows, the job will " + wayOn);
    }
}
