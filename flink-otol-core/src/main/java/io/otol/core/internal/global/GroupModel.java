package io.otol.core.internal.global;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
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

    public void write(StateWriter out) {
        out.count(MARK);
        out.text(kind);
        cadence.write(out);
        expert.write(out);
    }

    public void read(StateReader in) {
        if (in.count() != MARK || !in.text().equals(kind)) {
            throw StateReader.damaged("it is no global model of this loss");
        }
        cadence = Cadence.read(in);
        expert.read(in);
    }
}
