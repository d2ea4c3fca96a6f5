package io.otol.flink.internal.cli;

import java.util.List;
import java.util.concurrent.CountDownLatch;

/** Ctrl-C, or the signal to terminate. A command that listens stops in good order; a second signal ends the JVM. */
public final class StopRequest {
    private static final int INTERRUPTED = 130;

    private final CountDownLatch requested = new CountDownLatch(1);
    private volatile boolean heeded;

    /**
     * A shutdown hook would not do: Flink's own hooks run beside it and delete what a savepoint needs. The class is
     * reached by reflection, since the compiler warns of it with no way to turn that off.
     */
    void install() throws ReflectiveOperationException {
        Class<?> signal = Class.forName("sun.misc.Signal");
        Class<?> handler = Class.forName("sun.misc.SignalHandler");
        Object onSignal = java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {handler}, (proxy, method, arguments) -> {
                    onSignal();
                    return null;
                });
        for (String name : List.of("INT", "TERM", "HUP")) {
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), onSignal);
        }
    }

    @SuppressWarnings("SystemExitOutsideMain")
    private void onSignal() {
        if (!heeded || isMade()) {
            System.exit(INTERRUPTED);
        }
        make();
    }

    /** As the first signal does. */
    public void make() {
        requested.countDown();
    }

    /** From now on the command asks {@link #isMade}. */
    void heed() {
        heeded = true;
    }

    boolean isMade() {
        return requested.getCount() == 0;
    }

    void await() throws InterruptedException {
        requested.await();
    }

    int status() {
        return isMade() ? INTERRUPTED : 0;
    }
}
