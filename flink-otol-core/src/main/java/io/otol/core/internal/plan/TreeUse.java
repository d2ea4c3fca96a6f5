package io.otol.core.internal.plan;

/** Which keys get trees. */
public enum TreeUse {
    NONE,
    /** Only the key "", which stands for a stream without keys. */
    KEYLESS,
    EVERY_KEY;

    public boolean covers(String key) {
        return this == EVERY_KEY || (this == KEYLESS && key.isEmpty());
    }
}
