package io.otol.flink.internal.text;

/** Wrong usage or unreadable input: the user gets the message as one line, and no stack trace. */
public final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The message says what is wrong and, if it can, which option mends it. */
    public UsageException(String message) {
        super(message);
    }

    /** The cause is kept for the log. */
    public UsageException(String message, Throwable cause) {
        super(message, cause);
    }
}
