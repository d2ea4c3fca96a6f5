package io.otol.core.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.clock.Period;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.label.LossAdapter;
import io.otol.core.internal.label.NonNegativeClip;
import io.otol.core.internal.label.OneVsRest;
import io.otol.core.internal.label.PausedClasses;
import io.otol.core.internal.label.PriorRescaler;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.member.Custom;
import io.otol.core.internal.outlier.OutlierFilter;
import io.otol.core.internal.preprocessing.FeatureEncoder;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.safety.RegretGuarantee;
import io.otol.core.internal.safety.SafetyNet;
import io.otol.core.internal.season.HolidayFactors;
import io.otol.core.internal.season.SeasonalAdjustment;
import io.otol.core.internal.sparse.Prior;
import io.otol.core.internal.sparse.SparseWeights;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.internal.tree.BoostedTrees;
import io.otol.core.internal.tree.BoostingParameters;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Today's stages. A change to which they are, or to what one stores, needs a new layout and a step in {@code migrate}. */
public final class DefaultPipeline {

    /** The safety net's D-OGD is slower than the plain OGD, which it would otherwise only repeat. */
    private static final double SLOW_SHARE = 0.03;

    /** One sparse filter for each prior variance, since words may matter little and ids much. */
    private static final List<Prior> SPARSE_PRIORS = List.of(
            new Prior(0.03, 0, 1, 1e-4),
            new Prior(0.3, 0, 1, 1e-4),
            new Prior(3, 0, 1, 1e-4),
            new Prior(30, 0, 1, 1e-4));

    /**
     * A classifier has those, and more that start without the base and forget more slowly: where a class is rare, a base that forgets by the event is
     * mostly noise. Their totals span the click logs in docs/accuracy.md.
     */
    private static final List<Prior> CLASS_PRIORS = Stream.concat(
                    SPARSE_PRIORS.stream(),
                    Stream.of(
                            new Prior(2, 0, 0, 1e-5),
                            new Prior(12, 0, 0, 1e-5),
                            new Prior(2, 2, 0, 1e-5),
                            new Prior(8, 12, 0, 1e-5)))
            .toList();

    /** Only so many classes get trees and a large table of names, which bounds a multiclass model's size. */
    private static final int FAVOURED_CLASSES = 8;

    private static final Budget WHOLE = new Budget(
            /* names= */ 1 << 18,
            new BoostingParameters(
                    /* window= */ 8192,
                    /* sample= */ 2048,
                    /* trees= */ 320,
                    /* depth= */ 5,
                    /* interval= */ 48,
                    /* rate= */ 0.12,
                    /* fade= */ 0.998,
                    /* penalty= */ 5));
    private static final Budget FAVOURED_CLASS = new Budget(
            /* names= */ 1 << 16,
            new BoostingParameters(
                    /* window= */ 2048,
                    /* sample= */ 1024,
                    /* trees= */ 128,
                    /* depth= */ 4,
                    /* interval= */ 32,
                    /* rate= */ 0.2,
                    /* fade= */ 0.98,
                    /* penalty= */ 3));
    private static final Budget LATER_CLASS = new Budget(/* names= */ 1 << 13, /* trees= */ null);

    /** What one learner may hold: so many sparse weights, and these trees. */
    private record Budget(int names, @Nullable BoostingParameters trees) {}

    private final Config config;
    private final OptionalStages stored;
    private final OptionalStages wanted;

    private DefaultPipeline(Config config, OptionalStages stored, OptionalStages wanted) {
        this.config = config;
        this.stored = stored;
        this.wanted = wanted;
    }

    public static Design of(Config config, OptionalStages stages) {
        return grafting(config, stages, stages);
    }

    /** Reads a model that has some optional stages, and gives it others, as a {@link Graft} does. */
    static Design grafting(Config config, OptionalStages stored, OptionalStages wanted) {
        return new DefaultPipeline(config, stored, wanted).whole();
    }

    private Design whole() {
        Design learner = config.multiclass()
                ? new OneVsRest.Of(learner(FAVOURED_CLASS), FAVOURED_CLASSES, learner(LATER_CLASS), config.automatic())
                : learner(WHOLE);
        learner = config.multiclass() && config.automatic() ? new PausedClasses.Of(learner) : learner;
        Config guarantor = config.guarantor();
        return new FeatureEncoder.Of(
                config,
                wanted.forModel(),
                guarantor == null
                        ? learner
                        : new RegretGuarantee.Of(guarantor, DefaultLearners.chosen(guarantor), learner));
    }

    /** A chosen algorithm is measured on all the inputs that it gets, and auto on the features alone. */
    private Design learner(Budget budget) {
        boolean forModel = wanted.forModel();
        Design ogd = DefaultLearners.shadowOgd(config);
        if (!config.automatic()) {
            Design chosen = config.custom() != null ? new Custom.Of(config.custom()) : DefaultLearners.chosen(config);
            return new Scaler.Of(
                    config,
                    withSeasons(
                            config.loss(),
                            new RegretMeter.Of(
                                    config, withTrees(chosen, budget), forModel ? List.of(ogd) : List.of())));
        }
        List<Design> shadows =
                forModel ? List.of(ogd, DefaultLearners.fittedDOgd(config.loss(), SLOW_SHARE)) : List.of();
        Design measured = new RegretMeter.Of(config, withTrees(adaptedToLoss(budget), budget), shadows);
        Design filtered = new OutlierFilter.Of(
                config.loss(), new SafetyNet.Of(config, forModel, new Scaler.Of(config, measured)));
        if (config.classifies()) {
            return filtered;
        }
        Design rescaled = forModel && config.scalesTarget() ? new PriorRescaler.Of(filtered) : filtered;
        return new NonNegativeClip.Of(
                config.loss(),
                optional(
                        stored.holidays(),
                        wanted.holidays(),
                        rescaled,
                        base -> new HolidayFactors.Of(
                                config.loss(), config.forecasting().holidays(), base)));
    }

    private Design withTrees(Design below, Budget budget) {
        BoostingParameters trees = budget.trees;
        int columns = Math.max(stored.treeColumns(), wanted.treeColumns());
        return trees == null
                ? below
                : optional(
                        stored.treeColumns() > 0,
                        wanted.treeColumns() > 0,
                        below,
                        base -> new BoostedTrees.Of(config.loss(), trees, columns, base));
    }

    private Design adaptedToLoss(Budget budget) {
        if (!config.loss().dependsOnResidualOnly() || config.loss() == Losses.squared()) {
            return linear(config.loss(), budget);
        }
        return new LossAdapter.Of(
                config.loss(),
                List.of(
                        linear(Losses.squared(), budget),
                        DefaultLearners.stillCorrector(),
                        DefaultLearners.movingCorrector()));
    }

    private Design linear(Loss loss, Budget budget) {
        Design dense = withSeasons(
                loss, new LagFeatures.Of(loss, Set.of().equals(wanted.seasons()), DefaultLearners.ensemble(loss)));
        return wanted.forModel()
                ? new SparseWeights.Of(loss, config.classifies() ? CLASS_PRIORS : SPARSE_PRIORS, budget.names, dense)
                : dense;
    }

    private Design withSeasons(Loss loss, Design below) {
        Set<Period> was = stored.seasons();
        Set<Period> is = wanted.seasons();
        if (was != null && !was.equals(is)) {
            return new Graft(in -> ((SeasonalAdjustment) new SeasonalAdjustment.Of(config, loss, was, below).read(in))
                    .withoutSeasons());
        }
        return optional(
                was != null,
                is != null,
                below,
                base -> new SeasonalAdjustment.Of(config, loss, requireNonNull(is), base));
    }

    private static Design optional(boolean was, boolean is, Design base, UnaryOperator<Design> stage) {
        if (was == is) {
            return is ? stage.apply(base) : base;
        }
        return is
                ? Graft.gained(stage, base)
                : new Graft(in -> ((Wrapper) stage.apply(base).read(in)).base());
    }
}
