package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.Standardiser;
import io.otol.core.internal.label.LossAdapter;
import io.otol.core.internal.label.NonNegativeClip;
import io.otol.core.internal.label.PausedClasses;
import io.otol.core.internal.label.PriorRescaler;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.outlier.OutlierFilter;
import io.otol.core.internal.pipeline.DefaultPipeline;
import io.otol.core.internal.pipeline.Graft;
import io.otol.core.internal.pipeline.OptionalStages;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.safety.SafetyNet;
import io.otol.core.internal.score.NaiveForecaster;
import io.otol.core.internal.sparse.SparseWeights;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the stages of an earlier layout. It walks today's pipeline, and puts a {@link Graft} in place of each stage that was stored otherwise, or not at all. */
final class EarlierStages {
    /** The labels are taken to have reached so many deviations from their mean. */
    private static final double REACH = 2;

    /** The rivals of the safety net are taken to have lost so many times what the model has. */
    private static final double RIVALS_LOSS = 2;

    // The safety net's forecasters, and its memory in events.
    private static final int FORECASTERS = 8;
    private static final int MEMORY = 300;

    private final Config config;
    private final long layout;
    private final @Nullable Listing listing;
    private final long rounds;
    private final double recentLoss;
    private final FirstAuto firstAuto;

    /**
     * @param listing null for layout 1
     * @param recentLoss the model's mean loss, for a safety net that it lacks
     */
    EarlierStages(Config config, long layout, @Nullable Listing listing, long rounds, double recentLoss) {
        this.config = config;
        this.layout = layout;
        this.listing = listing;
        this.rounds = rounds;
        this.recentLoss = recentLoss;
        firstAuto = new FirstAuto(layout, rounds);
    }

    OptionalStages optional(boolean forModel) {
        return new OptionalStages(
                forModel,
                find(Listing.TREES).map(Listing::columns).orElse(0),
                find(Listing.SEASONS).map(Listing::periods).orElse(null),
                find(Listing.HOLIDAYS).isPresent());
    }

    boolean lacksSafetyNet() {
        return config.automatic() && find(Listing.SAFETY_NET).isEmpty();
    }

    /** Whether it is the {@code auto} of format 1, which had only a scaler, lags and an ensemble. */
    private boolean isFirstAuto() {
        return config.automatic() && find(Listing.OUTLIER_FILTER).isEmpty();
    }

    private Optional<Listing> find(int tag) {
        return listing == null ? Optional.empty() : listing.find(tag);
    }

    /** It is good only for being written. */
    Stage read(boolean forModel, StateReader in) {
        Stage stage = reading(DefaultPipeline.of(config, optional(forModel))).read(in);
        // New stages have no inputs yet.
        return isFirstAuto() ? stage.widened(new Shape(-1, 0, any -> false, 0)) : stage;
    }

    private Design reading(Design today) {
        if (today instanceof Scaler.Of scaler && layout < 3) {
            return new Graft(in -> unguarded(scaler, in));
        }
        if (today instanceof SafetyNet.Of net && lacksSafetyNet()) {
            return new Graft(in -> settled(net, reading(net.base()).read(in)));
        }
        if (today instanceof PausedClasses.Of paused) {
            return Graft.gained(PausedClasses.Of::new, reading(paused.base()));
        }
        if (today instanceof SparseWeights.Of sparse && config.classifies() && !isFirstAuto()) {
            return new Graft(
                    in -> EarlierSparse.read(sparse, reading(sparse.base()).read(in), in));
        }
        if (today instanceof LossAdapter.Of adapter) {
            Design mean = reading(adapter.bases().get(0));
            return isFirstAuto()
                    ? new Graft(in -> firstAuto.adapter(adapter, mean.read(in)))
                    : withCorrectors(adapter, mean);
        }
        if (isFirstAuto()) {
            if (today instanceof LagFeatures.Of lags) {
                return new Graft(in -> firstAuto.lags(lags, config.loss() != lags.loss(), in));
            }
            if (today instanceof NonNegativeClip.Of clip) {
                return new Graft(in -> firstAuto.clip(clip, reading(clip.base()).read(in)));
            }
            if (today instanceof OutlierFilter.Of
                    || today instanceof PriorRescaler.Of
                    || today instanceof SparseWeights.Of) {
                return Graft.gained(
                        base -> Graft.withBases(today, any -> base),
                        reading(today.bases().get(0)));
            }
        }
        return Graft.withBases(today, this::reading);
    }

    private static Design withCorrectors(LossAdapter.Of adapter, Design mean) {
        List<Design> bases = new ArrayList<>(List.of(mean));
        for (Design corrector : adapter.bases().subList(1, adapter.bases().size())) {
            int block = bases.size() == 1 ? PlainKalman.WIDE : PlainKalman.NARROW;
            bases.add(new Graft(in -> PlainKalman.read(block, in).as((Kalman.Of) corrector)));
        }
        return new LossAdapter.Of(adapter.loss(), bases);
    }

    private Stage unguarded(Scaler.Of today, StateReader in) {
        StateWriter own = new StateWriter(null);
        for (int statistics = 0; statistics < 2; statistics++) {
            if (layout == 1) {
                statisticsBySlot(in, own);
            } else {
                statistics(in).transfer(own);
            }
        }
        own.number(in.number());
        Scaler.Of scaler =
                new Scaler.Of(config, Graft.given(reading(today.base()).read(in)));
        return scaler.guarded(own.reread().part(scaler.createBare()));
    }

    /** A standardiser's state went slot by slot, and now goes array by array. */
    private static void statisticsBySlot(StateReader in, StateWriter out) {
        long[] counts = new long[in.length(0)];
        double[] means = new double[counts.length];
        double[] inverses = new double[counts.length];
        double[] pending = new double[counts.length];
        for (int i = 0; i < counts.length; i++) {
            // 0 is a slot that passes through, and 1 a slot that has seen nothing.
            counts[i] = in.count();
            long streak = counts[i] > 1 ? in.count() - 1 : counts[i] == 0 ? 0 : -1;
            means[i] = counts[i] > 1 ? in.number() : 0;
            double last = counts[i] > 1 ? in.number() : counts[i] == 0 ? 1 : Double.NaN;
            inverses[i] = streak < 0 ? 0 : last;
            pending[i] = streak < 0 ? last : (double) streak;
        }
        out.numbers(means);
        out.numbers(inverses, 0, inverses.length);
        for (int i = 0; i < counts.length; i++) {
            out.count(1);
            out.count(counts[i]);
            out.flag(true);
            out.number(pending[i]);
        }
    }

    /** A blank safety net would take the key for young, and hand it to the naive rules. This one knows the labels' range, and trusts the model. */
    private Stage settled(SafetyNet.Of today, Stage scaler) {
        Design net = new SafetyNet.Of(config, today.combines(), Graft.given(scaler));
        if (rounds == 0) {
            return net.create();
        }
        StateWriter below = new StateWriter(null);
        scaler.transfer(below);
        StateReader scales = below.reread();
        statistics(scales);
        Standardiser labels = statistics(scales);
        double reach = labels.inverseDeviation(0) == 0 ? 0 : REACH / labels.inverseDeviation(0);
        StateWriter own = new StateWriter(null);
        own.number(config.scalesTarget() ? labels.mean(0) - reach : 0);
        own.number(config.scalesTarget() ? labels.mean(0) + reach : scales.number());
        own.count(rounds);
        if (today.combines()) {
            new NaiveForecaster(config.loss()).transfer(own);
            double span = (double) Math.min(rounds, MEMORY);
            own.count(rounds);
            for (int forecaster = 0; forecaster < FORECASTERS; forecaster++) {
                own.number(span * recentLoss * (forecaster == 0 ? 1 : RIVALS_LOSS));
            }
            // The model's squared losses, their span, the open block's loss, and the last label.
            own.numbers(new double[] {span * recentLoss * recentLoss, span, span * recentLoss, Double.NaN}, 0, 4);
        }
        return net.read(own.reread());
    }

    private static Standardiser statistics(StateReader in) {
        return in.part(new Standardiser(Standardiser.Tolerance.USUAL));
    }
}
