package io.otol.core.internal.global;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What stands behind a {@code GlobalModel}. */
public final class GroupModel {
    private static final int MARK = 1;

    /** More labels of one time take each other's places. That is several times what the trees' window holds. */
    private static final int MOST_WAITING = 1 << 16;

    public final Expert expert;

    /** The lessons of the latest time, as bytes. No prediction for that time may know them, so they wait for a later one. */
    private final List<byte[]> waiting = new ArrayList<>();

    private long waitingTime;
    private final String kind;

    /** That of the last key that had one. It serves keys that are too young to have their own. */
    private Cadence cadence = Cadence.UNKNOWN;

    public GroupModel(Config config, int mostClasses) {
        expert = config.multiclass() ? new ClassExpert(config, mostClasses) : new ScoreExpert(config);
        kind = config.loss().name() + " " + config.task();
    }

    /** Counts the lessons that wait too. */
    public long rounds() {
        return expert.rounds() + waiting.size();
    }

    /** The key's profile takes the label in at once. */
    public void learn(Lesson lesson) {
        Moment moment = lesson.question().moment();
        reach(moment == null ? Long.MAX_VALUE : moment.time());
        if (lesson.importance() > 0) {
            if (moment == null || (!waiting.isEmpty() && moment.time() < waitingTime)) {
                expert.teachGroup(lesson);
            } else {
                hold(StateWriter.bytesOf(lesson::transfer));
                waitingTime = moment.time();
            }
        }
        expert.teachKey(lesson);
    }

    private void hold(byte[] lesson) {
        if (waiting.size() < MOST_WAITING) {
            waiting.add(lesson);
        } else {
            waiting.set(Math.floorMod(Arrays.hashCode(lesson), MOST_WAITING), lesson);
        }
    }

    /** Learns the lessons that wait, if they are from before this time. */
    public void reach(long time) {
        if (time > waitingTime && !waiting.isEmpty()) {
            // In an order of their own, since that of a time's rows means nothing.
            waiting.sort(Arrays::compare);
            waiting.forEach(lesson -> expert.teachGroup(Lesson.blank().transfer(new StateReader(lesson, null))));
            waiting.clear();
        }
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
        state.each(waiting, () -> new byte[0], state::bytes);
        waitingTime = waiting.isEmpty() ? 0 : state.signed(waitingTime);
    }
}
