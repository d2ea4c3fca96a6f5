package io.otol.core;

import java.util.List;

/** The summed losses of a model and of a rival on the same events. */
record Contest(long events, double loss, double rivalsLoss) {
    /** Each stretch's warm predictions against the naive rule that is best over all of them. */
    static List<Contest> againstNaive(List<Scorer> stretches) {
        Skill all = new Skill(false);
        stretches.forEach(stretch -> all.merge(stretch.warm()));
        NaiveRule rule = all.naive();
        return stretches.stream().map(stretch -> stretch.warm().against(rule)).toList();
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
