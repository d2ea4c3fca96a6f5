package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import java.util.Map;
import java.util.stream.Stream;

/** One group's model. Asking it changes nothing but its scratch space. */
public abstract class Expert {
    /** Young keys have more to gain from the others, so the group learns a share for each range of ages: 0, 1, 2 to 3, 4 to 7, and so on. */
    private static final int AGES = 9;

    /* In labels: how long a key and its group remember whom to trust. */
    private static final double KEY_MEMORY = 200;
    private static final double GROUP_MEMORY = 3000;

    /* A key's best share is taken to lie within about 0.13 of its group's, and that within 0.5 of a half. */
    private static final double KEY_PRECISION = 60;

    final RowLayout columns;
    final Encoded inputs = new Encoded();
    private long rounds;
    private final BlendShare[] byAge =
            Stream.generate(BlendShare::new).limit(AGES).toArray(BlendShare[]::new);

    Expert(Config config) {
        columns = new RowLayout(config.forecasting().holidays());
    }

    /** How many labels it has learned. */
    public final long rounds() {
        return rounds;
    }

    final void countRound() {
        rounds++;
    }

    /** How far each input moves its score; empty if it cannot tell. */
    public abstract Map<String, Double> drivers();

    /** How far a key follows the group: wholly while it is new. */
    final double trustOf(KeyProfile key) {
        return rounds == 0 ? 0 : key.age == 0 ? 1 : key.trust.share(groupsTrust(key.experience()), KEY_PRECISION);
    }

    /** Each age starts from the next older one's share: where all keys began together, the first ages were over before the group knew anything. */
    private double groupsTrust(long age) {
        double share = 0.5;
        for (int range = AGES - 1; range >= rangeOf(age); range--) {
            share = byAge[range].share(Math.max(0.5, share), BlendShare.GROUP_PRECISION);
        }
        return share;
    }

    /** For shares that were each learned from a half, and are to stay as they are. */
    public final void keepShares() {
        double older = 0.5;
        for (int range = AGES - 1; range >= 0; range--) {
            double prior = Math.max(0.5, older);
            byAge[range].rebase(0.5, prior, BlendShare.GROUP_PRECISION);
            older = byAge[range].share(prior, BlendShare.GROUP_PRECISION);
        }
    }

    private static int rangeOf(long age) {
        return Math.min(AGES - 1, Long.SIZE - Long.numberOfLeadingZeros(age));
    }

    /** Changes only the lesson's profile. */
    abstract void teachKey(Lesson lesson);

    /** Changes only the group's model. The importance is above 0. */
    abstract void teachGroup(Lesson lesson);

    /** @param age the key's, when it was advised */
    static void learnKeysTrust(KeyProfile key, long age, double gap, double share, Descent step) {
        if (age > 0) {
            key.trust.learn(gap, share, step, KEY_MEMORY);
        }
    }

    final void learnGroupsTrust(long age, double gap, double share, Descent step) {
        if (age > 0) {
            byAge[rangeOf(age)].learn(gap, share, step, GROUP_MEMORY);
        }
    }

    public void transfer(StateStream state) {
        rounds = state.count(rounds);
        columns.transfer(state);
        for (BlendShare trust : byAge) {
            trust.transfer(state);
        }
    }
}
