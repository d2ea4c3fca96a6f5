package io.otol.core.internal.global;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;

/** What stands behind a {@code GlobalModel}. */
public final class GroupModel {
    private static final int MARK = 1;

    public final Expert expert;
    private final String kind;

    /** That of the last key that had one. It serves keys that are too young to have their own. */
    private Cadence cadence = Cadence.UNKNOWN;

    public GroupModel(Config config, int mostClasses) {
        expert = config.multiclass() ? new ClassExpert(config, mostClasses) : new ScoreExpert(config);
        kind = config.loss().name() + " " + config.task();
    }

    public Cadence cadence() {
        return cadence;
    }

    public void noteCadence(Cadence ofKey) {
        cadence = ofKey;
    }

    public void transfer(StateStream state) {
        StateStream.check(
                state.count(MARK) == MARK && state.text(kind).equals(kind), "it is no global model of this loss");
        cadence = cadence.transfer(state);
        expert.transfer(state);
    }
}
