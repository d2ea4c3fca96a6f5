package io.otol.flink.internal.text;

/** Wrong usage or unreadable input: the user gets the message as one line, and no stack trace. */
public final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UsageException(String message) {
        super(message);
    }

    public UsageException(String message, Throwable cause) {
        super(message, cause);
    }
}
