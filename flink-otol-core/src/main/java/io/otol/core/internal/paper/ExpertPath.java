package io.otol.core.internal.paper;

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

    void clear() {
        length = 0;
        squaredLength = 0;
        reflections = 0;
    }

    public void add(ExpertPath other) {
        length += other.length;
        squaredLength += other.squaredLength;
        reflections += other.reflections;
    }

    /** The paper's P: the sum of the moves. */
    public double length() {
        return length;
    }

    /** The paper's S: the sum of their squares. */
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
