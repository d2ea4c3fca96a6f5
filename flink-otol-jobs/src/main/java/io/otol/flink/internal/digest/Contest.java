package io.otol.flink.internal.digest;

import io.otol.core.NaiveRule;
import io.otol.core.Scorer;
import java.util.List;

/** The summed losses of a model and of a rival on the same events. */
record Contest(long events, double loss, double rivalsLoss) {
    /** With fewer, no verdict is given. */
    static final int FEWEST_EVENTS = 50;

    /** Each stretch's warm predictions against the naive rule that is best over all of them. */
    static List<Contest> againstNaive(List<Scorer> stretches) {
        Scorer all = new Scorer();
        stretches.forEach(all::merge);
        NaiveRule rule = all.warm().naive();
        return stretches.stream()
                .map(Scorer::warm)
                .map(warm -> of(warm.events(), warm.weight(), warm.loss(), warm.loss(rule)))
                .toList();
    }

    static List<Contest> againstBaseline(List<Scorer> stretches) {
        return stretches.stream()
                .map(Scorer::warm)
                .map(warm -> of(
                        warm.baselineEvents(), warm.baselineWeight(), warm.lossBesideBaseline(), warm.baselineLoss()))
                .toList();
    }

    private static Contest of(long events, double weight, double meanLoss, double rivalsMeanLoss) {
        return weight > 0 ? new Contest(events, weight * meanLoss, weight * rivalsMeanLoss) : new Contest(events, 0, 0);
    }

    static Contest sum(List<Contest> parts) {
        return parts.stream().reduce(new Contest(0, 0, 0), Contest::plus);
    }

    Contest plus(Contest more) {
        return new Contest(events + more.events, loss + more.loss, rivalsLoss + more.rivalsLoss);
    }

    double excess() {
        return loss - rivalsLoss;
    }
}
