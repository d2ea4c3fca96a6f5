package io.otol.core.internal.pipeline;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.member.LastLabel;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A design that only reads: it takes a stage as that was stored, and gives the one that is to stand in its place. What it gives must be
 * written, and read again by the real design.
 *
 * @param blank stands in its place until it is read
 */
public record Graft(Function<StateReader, Stage> reader, Stage blank) implements Design {

    public Graft(Function<StateReader, Stage> reader) {
        this(reader, new LastLabel(0));
    }

    /** Puts a blank stage around its stored base. */
    public static Design gained(UnaryOperator<Design> wrapper, Design base) {
        return new Graft(in -> wrapper.apply(given(base.read(in))).create());
    }

    /** A design that gives this stage, and reads nothing. */
    public static Design given(Stage stage) {
        return new Graft(in -> stage, stage);
    }

    @Override
    public Stage read(StateReader in) {
        return reader.apply(in);
    }

    @Override
    public Stage create() {
        return new Grafted(reader, blank);
    }

    /** It holds its place in a blank pipeline until that is read. */
    private static final class Grafted extends Wrapper {
        private final Function<StateReader, Stage> reader;

        Grafted(Function<StateReader, Stage> reader, Stage blank) {
            super(blank);
            this.reader = reader;
        }

        @Override
        public void transfer(StateStream state) {
            if (state instanceof StateReader in) {
                replaceBase(reader.apply(in));
            } else {
                base.transfer(state);
            }
        }

        @Override
        public Memo predict(Input input, Notes earlier, Memo blank) {
            throw new IllegalStateException("a graft is good only for being written");
        }

        @Override
        public boolean learn(Memo memo, Label label) {
            throw new IllegalStateException("a graft is good only for being written");
        }
    }

    /** The same stage around other bases. A design is a record, and is made again from its components. */
    public static Design withBases(Design design, UnaryOperator<Design> change) {
        if (design.bases().isEmpty()) {
            return design;
        }
        RecordComponent[] components = design.getClass().getRecordComponents();
        try {
            Object[] values = new Object[components.length];
            for (int i = 0; i < values.length; i++) {
                Object value = components[i].getAccessor().invoke(design);
                if (value instanceof List<?> list && design.bases().containsAll(list)) {
                    values[i] = list.stream()
                            .map(base -> change.apply((Design) base))
                            .toList();
                } else {
                    values[i] =
                            value instanceof Design base && design.bases().contains(base) ? change.apply(base) : value;
                }
            }
            return design.getClass()
                    .getConstructor(Arrays.stream(components)
                            .map(RecordComponent::getType)
                            .toArray(Class<?>[]::new))
                    .newInstance(values);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot rebuild " + design, e);
        }
    }
}
