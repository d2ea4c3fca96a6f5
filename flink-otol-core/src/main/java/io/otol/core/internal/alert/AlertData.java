package io.otol.core.internal.alert;

/** What stands behind an {@code Alert}. */
public record AlertData(
        boolean opens, Kind kind, long time, long since, double y, double prediction, double score, String message) {
    /** Stored by name. */
    public enum Kind {
        SPIKE,
        DIP,
        LEVEL,
        NOISE,
        SILENCE
    }
}
