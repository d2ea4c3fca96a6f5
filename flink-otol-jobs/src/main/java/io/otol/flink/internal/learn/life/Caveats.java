package io.otol.flink.internal.learn.life;

/** Watches a subtask's events for signs that the figures will mislead, and says each once. */
final class Caveats {
    private static final String AHEAD_OF_GROUP =
            "many events are earlier than labels of other keys that the global model has learned, so the figures flatter: add --order time";

    /** As many as a verdict needs. */
    private static final int FEWEST = 50;

    /** Events that overtake each other by chance stay far below this share. */
    private static final double MANY = 1.0 / 3;

    private final KeyListener listener;
    private final Digests digests;

    private long inGroups;
    private long behindGroup;

    Caveats(KeyListener listener, Digests digests) {
        this.listener = listener;
        this.digests = digests;
    }

    /** @param isBehind whether its group may have learned a label that could not be known at its time */
    void cameInGroup(boolean isBehind) {
        if (behindGroup >= 0) {
            behindGroup += isBehind ? 1 : 0;
            if (++inGroups >= FEWEST && behindGroup > MANY * inGroups) {
                behindGroup = -1;
                say(AHEAD_OF_GROUP);
            }
        }
    }

    private void say(String caveat) {
        listener.note(caveat);
        digests.caveat(caveat);
    }
}
