package io.otol.core.internal.stage;

import org.jspecify.annotations.Nullable;

/** An event's label as a stage sees it, and what came with it. It is filled and handed down like an {@link Input}. */
public final class Label {
    private double value;
    private double unscaled;
    private double importance;
    private double scoreLimit;
    private boolean late;
    private @Nullable Fields expert;
    private @Nullable String className;

    /** Becomes a label that is not scaled: the user's, or one that a stage puts in its place. */
    public Label fill(double value, double importance, boolean late, @Nullable Fields expert) {
        this.value = value;
        this.unscaled = value;
        this.importance = importance;
        this.scoreLimit = Double.MAX_VALUE;
        this.late = late;
        if (expert != null || this.expert != null) {
            this.expert = expert;
        }
        return this;
    }

    public Label fillClass(String name, double importance, boolean late) {
        className = name;
        return fill(Double.NaN, importance, late, null);
    }

    public @Nullable String className() {
        return className;
    }

    /** Becomes the outer label with another value, limit and expert. */
    public Label fillFrom(Label outer, double value, double scoreLimit, @Nullable Fields expert) {
        fill(value, outer.importance, outer.late, expert);
        this.unscaled = outer.unscaled;
        this.scoreLimit = scoreLimit;
        return this;
    }

    /** In the units of the stage's scores. An outlier may have been cut off. */
    public double value() {
        return value;
    }

    public double unscaled() {
        return unscaled;
    }

    /** Multiplies the event's loss. */
    public double importance() {
        return importance;
    }

    /** A score beyond this means that the steps diverge. */
    public double scoreLimit() {
        return scoreLimit;
    }

    public boolean isLate() {
        return late;
    }

    /** The weights that came with the event, laid out like the stage's features; null if there are none. */
    public @Nullable Fields expert() {
        return expert;
    }
}
