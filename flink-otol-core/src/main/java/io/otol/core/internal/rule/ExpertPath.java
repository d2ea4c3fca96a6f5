package io.otol.core.internal.rule;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/** How far the experts have travelled, and how often Adjust reflected. */
public final class ExpertPath {
    private double length;
    private double squaredLength;
    private long reflections;

    void add(double squaredMove, boolean reflected) {
        length += Math.sqrt(squaredMove);
        squaredLength += squaredMove;
        reflections += reflected ? 1 : 0;
    }

    public void add(ExpertPath other) {
        length += other.length;
        squaredLength += other.squaredLength;
        reflections += other.reflections;
    }

    public double length() {
        return length;
    }

    public double squaredLength() {
        return squaredLength;
    }

    public long reflections() {
        return reflections;
    }

    public void write(StateWriter out) {
        out.number(length);
        out.number(squaredLength);
        out.count(reflections);
    }

    public void read(StateReader in) {
        length = in.number();
        squaredLength = in.number();
        reflections = in.count();
    }
}
