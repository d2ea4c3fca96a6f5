package io.otol.flink.internal.learn;

/** The job was restored from state that its settings cannot carry on from. */
public final class IncompatibleStateException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    IncompatibleStateException(String message) {
        super(message);
    }
}
