package io.otol.flink.internal.input.source;

import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** Tells Flink that a reader has something to do. Any thread may ring. */
final class Wakeup {
    private volatile CompletableFuture<Void> bell = new CompletableFuture<>();

    void ring() {
        bell.complete(null);
    }

    /** Completes at the next ring, or at once if there is work already. */
    CompletableFuture<Void> unless(BooleanSupplier hasWork) {
        CompletableFuture<Void> next = bell.isDone() ? new CompletableFuture<>() : bell;
        bell = next;
        if (hasWork.getAsBoolean()) {
            next.complete(null);
        }
        return next;
    }
}
