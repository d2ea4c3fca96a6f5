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
        return rounds == 0
                ? 0
                : key.age == 0
                        ? 1
                        : key.trust.share(
                                atAge(key.experience()).share(0.5, BlendShare.GROUP_PRECISION), KEY_PRECISION);
    }

    private BlendShare atAge(long age) {
        return byAge[Math.min(AGES - 1, Long.SIZE - Long.numberOfLeadingZeros(age))];
    }

    /** @param age the key's, when it was advised */
    final void learnTrust(KeyProfile key, long age, double gap, double share, Descent ofKey, Descent ofGroup) {
        if (age > 0) {
            key.trust.learn(gap, share, ofKey, KEY_MEMORY);
            atAge(age).learn(gap, share, ofGroup, GROUP_MEMORY);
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
