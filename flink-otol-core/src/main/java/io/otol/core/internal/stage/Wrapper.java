package io.otol.core.internal.stage;

/** A stage around another one, its base, to which it passes on whatever it does not change. */
public abstract class Wrapper extends Widenable implements Stage {
    protected Stage base;

    /** A wrapper of several stages names the one whose score it builds on. */
    protected Wrapper(Stage base) {
        this.base = base;
    }

    public final Stage base() {
        return base;
    }

    @Override
    public Explanation explain(Shape shape) {
        return base.explain(shape);
    }

    @Override
    public Stage lead() {
        return base.lead();
    }

    @Override
    public Stage asPrior() {
        base = base.asPrior();
        return this;
    }

    @Override
    public Stage widened(Shape shape) {
        return around(base.widened(shape));
    }

    /** This stage around another base. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    protected final <W extends Wrapper> W around(Stage other) {
        W copy = copy();
        copy.base = other;
        return copy;
    }

    /** For a base that was widened for an event, once that event is learned. */
    protected final void replaceBase(Stage wider) {
        base = wider;
    }
}
