package io.otol.core.part;

/** An event that cannot be used. The learner that throws it is unchanged, and the message says why. */
public final class RefusedException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** The reason is shown to the user. */
    public RefusedException(String reason) {
        super(reason);
    }
}
