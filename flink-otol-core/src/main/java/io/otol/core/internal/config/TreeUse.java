package io.otol.core.internal.config;

/** Which keys get trees. */
public enum TreeUse {
    NONE,
    /** No new key does, and a stored model keeps those that it has. */
    KEPT,
    /** Also the key "", which stands for a stream without keys. */
    KEYLESS,
    EVERY_KEY;

    public boolean covers(String key) {
        return this == EVERY_KEY || (this == KEYLESS && key.isEmpty());
    }
}
