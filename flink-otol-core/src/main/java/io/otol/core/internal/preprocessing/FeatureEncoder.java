package io.otol.core.internal.preprocessing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.feature.FeatureSplitter;
import io.otol.core.internal.feature.Slot;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.RefusedException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each feature its place in an array, and widens its base when there are new ones. The wider base replaces the old
 * one only once its event is learned, so a prediction or a refused event leaves no trace.
 */
public final class FeatureEncoder extends Wrapper {
    private static final Fields NO_FIELDS = new Fields(new String[0], new double[0], null, false, List.of());

    private final Of design;

    /** −1 until an event is learned. */
    private int width = -1;

    /** Null until an event is learned, and for arrays. */
    private @Nullable FeatureIndex index;

    /**
     * @param takesNames false for a learner that only ever sees arrays
     */
    public record Of(Config config, boolean takesNames, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new FeatureEncoder(this);
        }

        @Override
        public Memo newMemo() {
            return new Placed(this);
        }
    }

    private static final class Placed extends Memo {
        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer values = new Buffer();
        private final FeatureSplitter splitter;

        /** Whether the event is an array like those before it. The next two fields are then stale. */
        private boolean asBefore;

        private @Nullable FeatureIndex index;

        /** The base that predicted, if the event has new features. */
        private @Nullable Stage wider;

        Placed(Of design) {
            super(design);
            splitter = new FeatureSplitter(design.config.classifies(), design.config.maxFeatures());
        }
    }

    private FeatureEncoder(Of design) {
        super(design.base.create());
        this.design = design;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Placed memo = (Placed) blank;
        memo.asBefore = input.hasAssumedFeatures()
                || (input.fields() == null && index == null && input.features().length == width);
        Memo below = memo.asBefore
                ? base.predict(withIndex(input, memo), earlier.base(0), memo.base(0))
                : placeAndPredict(input, earlier.base(0), memo);
        return memo.of(input, below.score());
    }

    private Input withIndex(Input input, Placed memo) {
        return index == null ? input : memo.inner.fillEncoded(input, input.features(), index, List.of());
    }

    private Memo placeAndPredict(Input input, Notes earlier, Placed memo) {
        Input inner = input;
        Fields fields = input.fields();
        if (input.moment() != null
                && input.features().length == 0
                && (fields == null || fields.bags().isEmpty())) {
            // An event that is only a time suits a model of either kind.
            fields = index == null ? null : fields == null ? NO_FIELDS : fields;
        }
        if (fields == null) {
            checkArray(input.features().length);
            memo.index = null;
        } else {
            // Only auto has a stage that weighs terms. Else every word and category takes a slot.
            FeatureIndex places = place(
                    design.config.automatic() ? sift(fields, memo.splitter) : fields.withItemsAsCategories(),
                    memo.values);
            memo.index = places;
            inner = memo.inner.fillEncoded(input, memo.values.last(), places, memo.splitter.terms());
        }
        int needed = inner.features().length;
        Stage wider = needed == width ? null : widenBase(needed, memo.index, input.randomSeed());
        memo.wider = wider;
        return (wider == null ? base : wider).predict(inner, earlier, memo.base(0));
    }

    private void checkArray(int length) {
        if (index != null) {
            throw new RefusedException("x is an array, and this model has learned from named features");
        }
        if (length != width && width > 0) {
            throw new RefusedException("x has " + length + " values, and this model has learned from " + width);
        }
    }

    private Fields sift(Fields fields, FeatureSplitter splitter) {
        String[] names = requireNonNull(fields.names());
        FeatureIndex known = index == null ? FeatureIndex.EMPTY : index;
        splitter.sift(known, names, fields.values(), fields.categories(), fields.sparse(), fields.bags());
        return new Fields(names, splitter.values(), splitter.categories(), fields.sparse(), List.of());
    }

    /** Writes the values in the order of the weights, and returns an index that has a place for each. */
    private FeatureIndex place(Fields fields, Buffer values) {
        if (width > 0 && index == null) {
            throw new RefusedException("the features have names, and this model has learned from an array x");
        }
        if (fields.categories() != null && design.config.problem().blendsForecasters()) {
            throw new RefusedException(
                    "forecasts must be numbers, and this event has text: name the forecasters with --features");
        }
        String[] names = requireNonNull(fields.names());
        int cap = design.config.maxFeatures();
        FeatureIndex known = index == null ? FeatureIndex.EMPTY : index;
        while (!known.place(
                names,
                fields.values(),
                fields.categories(),
                fields.sparse(),
                cap,
                values.ofLength(known.slots().size()))) {
            known = known.including(names, fields.values(), fields.categories(), fields.sparse(), cap);
        }
        return known;
    }

    private Stage widenBase(int needed, @Nullable FeatureIndex places, long stream) {
        Config config = design.config;
        if (needed == 0 && !config.intercept()) {
            throw new RefusedException("the event has no features, and the model has no intercept");
        }
        if (needed > config.widest()) {
            throw new RefusedException(
                    "the event has " + needed + " features, and these settings allow " + config.widest());
        }
        return base.widened(Shape.of(needed, places, stream));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        Placed placed = (Placed) memo;
        Stage wider = placed.asBefore ? null : placed.wider;
        if (!(wider == null ? base : wider).learn(memo.base(0), withExpertInPlace(label, placed))) {
            return false;
        }
        if (wider != null) {
            replaceBase(wider);
            width = memo.base(0).input().features().length;
            index = placed.index;
        }
        return true;
    }

    private static Label withExpertInPlace(Label label, Placed memo) {
        Fields expert = label.expert();
        if (expert == null) {
            return label;
        }
        double[] laid = GivenExpert.from(
                expert, memo.asBefore ? null : memo.index, memo.base(0).input().features().length);
        return memo.label.fillFrom(label, label.value(), label.scoreLimit(), Fields.of(laid));
    }

    @Override
    public void transfer(StateStream state) {
        width = state.size(width + 1) - 1;
        base.transfer(state);
        if (design.takesNames && state.flag(index != null)) {
            index = requireNonNullElse(index, FeatureIndex.EMPTY).transfer(state);
        }
    }

    /** It takes its width from the events, and gives that to any stage below that lacks it. */
    @Override
    public Stage widened(Shape shape) {
        return width < 0 ? this : super.widened(Shape.of(width, index, shape.randomSeed()));
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(Shape.of(width, index, shape.randomSeed()));
        List<String> names = index != null
                ? index.slots().stream().map(Slot::name).toList()
                : IntStream.range(0, width).mapToObj(at -> "x[" + at + "]").toList();
        name(below, names);
        return below;
    }

    private void name(Explanation model, List<String> names) {
        model.withNames(names);
        model.byClass.values().forEach(margin -> name(margin, names));
        FeatureEffects.ofSlots(model, index, names).forEach(model::plusDriver);
    }
}
