package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.KeyState;

/** Watches a subtask's events for signs that the figures will mislead, and says each once. */
final class Caveats {
    private static final String PROBABILITIES =
            "the baseline has only lain between 0 and 1, and is read as a margin: if it is a probability, add --baseline-as probability";
    private static final String AHEAD_OF_GROUP =
            "many events are no later than labels of other keys that the global model has learned, so the figures flatter: "
                    + "add --order time if the input is sorted by key, and --label-delay if the labels of one time are not known one by one";
    private static final String SHARED_TIMES =
            "many rows of one model share a time, so each learns from the others' labels and the figures flatter: if those"
                    + " labels are not known at once, add --label-delay";

    /** As many as a verdict needs. */
    private static final int FEWEST = 50;

    /** With two rows to each time the share is a half. Times that meet by chance stay far below this. */
    private static final double MANY = 1.0 / 3;

    private final KeyListener listener;
    private final Digests digests;
    private boolean watchesBaseline;
    private long baselines;
    private boolean watchesTimes = true;
    private long timed;
    private long shared;
    private long inGroups;
    private long behindGroup;

    Caveats(LearningOptions options, KeyListener listener, Digests digests) {
        this.listener = listener;
        this.digests = digests;
        watchesBaseline = options.reports().assumesMargins();
    }

    void used(Example example) {
        if (watchesBaseline && !Double.isNaN(example.baseline())) {
            watchesBaseline = example.baseline() >= 0 && example.baseline() <= 1;
            if (watchesBaseline && ++baselines == FEWEST) {
                watchesBaseline = false;
                say(PROBABILITIES);
            }
        }
    }

    /** The state still has the time of the event before. */
    void learnedAtOnce(KeyState state, Example example) {
        if (watchesTimes && example.hasTime() && state.lastEvent.isKnown()) {
            shared += example.time() == state.lastEvent.time() ? 1 : 0;
            if (++timed >= FEWEST && shared > MANY * timed) {
                watchesTimes = false;
                say(SHARED_TIMES);
            }
        }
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
