package io.otol.core.internal.auto;

import io.otol.core.internal.rule.InnerSteps;
import io.otol.core.internal.rule.Pace;
import io.otol.core.internal.rule.Recipe;
import io.otol.core.internal.rule.Round;
import io.otol.core.part.Domains;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.List;
import java.util.stream.DoubleStream;

/** The members of the aggregate: one setting for every stream. All keys share it. */
public final class AutoPlan {

    /**
     * A Kalman filter's assumptions, in units of the label's noise.
     *
     * @param widestBlock it keeps a full covariance for this many inputs, and only variances for the rest
     */
    record Filter(
            double prior,
            double lagPrior,
            double weightDrift,
            double lagDrift,
            double interceptDrift,
            int widestBlock,
            Round.Scratch gain) {}

    final Loss loss;
    final boolean classifies;

    /** The smooth loss that the filters learn from. */
    final Loss surrogate;

    /** Whether the loss wants something other than the mean, so that a filter's score needs shifting. */
    final boolean shiftsFilters;

    final List<Recipe> tempered;
    final List<Filter> filters;

    public AutoPlan(Loss loss) {
        this.loss = loss;
        classifies = loss.task() == Task.CLASSIFICATION;
        surrogate = classifies ? Losses.logistic() : loss.dependsOnResidualOnly() ? Losses.squared() : loss;
        shiftsFilters = loss.dependsOnResidualOnly() && loss != Losses.squared();
        // Squared loss has a closed form. Any other pays for each iteration.
        int iterations = loss == Losses.squared() ? 100 : 2;
        // How many first steps the mean of that many steps of 1/√j covers, so that the expert moves by the share too.
        double reachOfSteps = loss == Losses.squared() ? 12.6 : 1.35;
        tempered = DoubleStream.of(0.01, 0.1, 0.7)
                .mapToObj(share -> Recipe.gradient(
                        loss,
                        Domains.unbounded(),
                        0,
                        Pace.fitted(share),
                        InnerSteps.fitted(share / reachOfSteps, iterations)))
                .toList();
        // In each list: one for a world that stands still, one whose level moves, and one whose weights move.
        filters = classifies
                ? List.of(
                        new Filter(3, 0.03, 1e-6, 1e-6, 1e-5, 64, Round.Scratch.FIRST_GAIN),
                        new Filter(1, 1, 1e-4, 1e-4, 1, 64, Round.Scratch.SECOND_GAIN),
                        new Filter(10, 1, 0.1, 1e-4, 3, 20, Round.Scratch.THIRD_GAIN))
                : List.of(
                        new Filter(3, 0.3, 1e-7, 1e-7, 1e-6, 64, Round.Scratch.FIRST_GAIN),
                        new Filter(1, 1, 0.01, 1e-3, 1, 64, Round.Scratch.SECOND_GAIN),
                        new Filter(0.3, 1, 1e-3, 0.01, 0.1, 20, Round.Scratch.THIRD_GAIN));
    }

    /** The tempered learners, the filters, and the last label. */
    int members() {
        return tempered.size() + filters.size() + 1;
    }
}
