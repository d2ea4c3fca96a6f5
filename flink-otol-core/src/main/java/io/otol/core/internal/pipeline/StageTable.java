package io.otol.core.internal.pipeline;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.ensemble.Ensemble;
import io.otol.core.internal.label.LossAdapter;
import io.otol.core.internal.label.NonNegativeClip;
import io.otol.core.internal.label.OneVsRest;
import io.otol.core.internal.label.PriorRescaler;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.member.ChosenAlgorithm;
import io.otol.core.internal.member.Custom;
import io.otol.core.internal.member.FittedDOgd;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.member.LastLabel;
import io.otol.core.internal.member.ShadowOgd;
import io.otol.core.internal.outlier.OutlierFilter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.preprocessing.FeatureEncoder;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.safety.RegretGuarantee;
import io.otol.core.internal.safety.SafetyNet;
import io.otol.core.internal.season.HolidayFactors;
import io.otol.core.internal.season.SeasonalAdjustment;
import io.otol.core.internal.sparse.SparseWeights;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.tree.BoostedTrees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Every kind of stage that can be stored. A new kind is a new row. A tag is never changed, and never used again. */
public final class StageTable {
    public static final StageTable STANDARD = new StageTable(List.of(
            new Row(1, 2, FeatureEncoder.Of.class, FeatureEncoder.Of::from),
            new Row(2, 2, Scaler.Of.class, Scaler.Of::from),
            new Row(3, 2, RegretMeter.Of.class, RegretMeter.Of::from),
            new Row(4, 2, LagFeatures.Of.class, LagFeatures.Of::from),
            new Row(5, 2, Ensemble.Of.class, Ensemble.Of::from),
            new Row(6, 1, ChosenAlgorithm.class, ChosenAlgorithm::from),
            new Row(7, 1, ShadowOgd.class, ShadowOgd::from),
            new Row(8, 1, FittedDOgd.class, FittedDOgd::from),
            new Row(9, 2, Kalman.Of.class, Kalman.Of::from),
            new Row(10, 1, LastLabel.class, LastLabel::from),
            new Row(11, 1, Custom.Of.class, Custom.Of::from),
            new Row(12, 2, SeasonalAdjustment.Of.class, SeasonalAdjustment.Of::from),
            new Row(13, 1, NonNegativeClip.Of.class, NonNegativeClip.Of::from),
            new Row(20, 2, BoostedTrees.Of.class, BoostedTrees.Of::from),
            new Row(21, 1, SparseWeights.Of.class, SparseWeights.Of::from),
            new Row(22, 1, OutlierFilter.Of.class, OutlierFilter.Of::from),
            new Row(23, 1, LossAdapter.Of.class, LossAdapter.Of::from, LossAdapter.Of::planOfBases),
            new Row(24, 1, OneVsRest.Of.class, OneVsRest.Of::from),
            new Row(25, 1, PriorRescaler.Of.class, PriorRescaler.Of::from),
            new Row(26, 1, SafetyNet.Of.class, SafetyNet.Of::from),
            new Row(27, 1, RegretGuarantee.Of.class, RegretGuarantee.Of::from),
            new Row(28, 1, HolidayFactors.Of.class, HolidayFactors.Of::from)));

    private final List<Row> rows;

    /**
     * One kind of stage.
     *
     * @param tag stands for it in stored state
     * @param newestVersion the reader takes this version and all before it
     * @param planOfBases designs do not store their loss, so a stage that gives its bases another has to say so
     */
    public record Row(
            int tag,
            int newestVersion,
            Class<? extends Design> type,
            Function<StoredDesign, Design> reader,
            UnaryOperator<Plan> planOfBases) {
        public Row(int tag, int newestVersion, Class<? extends Design> type, Function<StoredDesign, Design> reader) {
            this(tag, newestVersion, type, reader, UnaryOperator.identity());
        }
    }

    private StageTable(List<Row> rows) {
        if (rows.stream().map(Row::tag).distinct().count() < rows.size()) {
            throw new IllegalArgumentException("two kinds of stage have the same tag");
        }
        this.rows = rows;
    }

    public StageTable with(Row row) {
        return new StageTable(Stream.concat(rows.stream(), Stream.of(row)).toList());
    }

    public StageTable reading(Class<? extends Design> type, Function<StoredDesign, Design> reader) {
        return new StageTable(rows.stream()
                .map(row -> row.type == type ? new Row(row.tag, row.newestVersion, type, reader, row.planOfBases) : row)
                .toList());
    }

    public List<Row> rows() {
        return rows;
    }

    public byte[] encode(Design design) {
        StateWriter out = new StateWriter(null);
        write(design, out);
        return out.toBytes();
    }

    private void write(Design given, StateWriter out) {
        Design design = given.listed();
        Row row = rows.stream()
                .filter(any -> any.type.isInstance(design))
                .findAny()
                .orElseThrow(() -> new IllegalStateException(design.getClass() + " has no row in the table of stages"));
        out.count(row.tag);
        out.count(design.version());
        out.count(design.bases().size());
        design.bases().forEach(base -> write(base, out));
        design.writeConstants(out);
    }

    public Design decode(byte[] encoded, Plan plan) {
        StateReader in = new StateReader(encoded, null);
        Design design = read(in, plan, 0);
        in.finish();
        return design;
    }

    private Design read(StateReader in, Plan plan, int depth) {
        StateReader.checkDepth(depth);
        int tag = in.size();
        int version = in.size();
        Row row = rows.stream()
                .filter(any -> any.tag == tag && version >= 1 && version <= any.newestVersion)
                .findAny()
                .orElseThrow(() -> StateReader.unknown("stage", tag, version));
        List<Design> bases = new ArrayList<>();
        for (int left = in.length(); left > 0; left--) {
            bases.add(read(in, row.planOfBases.apply(plan), depth + 1));
        }
        return row.reader.apply(new StoredDesign(in, version, List.copyOf(bases), plan));
    }
}
