package io.otol.flink.internal.digest;

import io.otol.core.Scorer;
import java.util.List;
import java.util.Optional;

/**
 * A part of a stream in which a model that had been doing well enough lost many times what its rival did.
 *
 * @param first the position of the stretch in which it began
 * @param last that of the stretch in which it ended, or of the stream's last
 * @param ratio the model's loss in those stretches over the rival's
 */
public record Collapse(int first, int last, double ratio) {
    /** The model's loss is at least so many times the rival's. */
    static final double LEAST_RATIO = 2;

    /** Its excess is at least this share of the rival's loss on the whole stream, which a few unlucky events do not reach. */
    private static final double LEAST_DAMAGE = 0.25;

    /**
     * The worst one against the best naive rule, if there is any.
     *
     * @param stretches the stream in its order, cut into stretches that are short beside it
     */
    public static Optional<Collapse> of(List<Scorer> stretches) {
        return among(Contest.againstNaive(stretches));
    }

    /** The run of stretches with the largest excess over a multiple of the rival's loss, by Kadane's algorithm. */
    static Optional<Collapse> among(List<Contest> stretches) {
        Contest all = Contest.sum(stretches);
        // Halfway between sound and collapsed, on a log scale, so that a poor stretch before a collapse is not taken
        // for its start.
        double multiple =
                all.rivalsLoss() > 0 ? Math.max(LEAST_RATIO, Math.sqrt(all.loss() / all.rivalsLoss())) : LEAST_RATIO;
        int first = 0;
        int last = -1;
        double largest = 0;
        double running = 0;
        for (int from = 0, to = 0; to < stretches.size(); to++) {
            from = running > 0 ? from : to;
            running = Math.max(0, running)
                    + stretches.get(to).loss()
                    - multiple * stretches.get(to).rivalsLoss();
            if (running > largest) {
                largest = running;
                first = from;
                last = to;
            }
        }
        Contest part = Contest.sum(stretches.subList(first, last + 1));
        // A model that is poor from its start is still learning, or has never been good.
        boolean hadStarted = Contest.sum(stretches.subList(0, first)).events() >= Contest.FEWEST_EVENTS;
        return hadStarted && part.excess() > LEAST_DAMAGE * all.rivalsLoss()
                ? Optional.of(new Collapse(first, last, part.loss() / part.rivalsLoss()))
                : Optional.empty();
    }
}
