package io.otol.core.internal.paper;

import io.otol.core.internal.codec.StateStream;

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

    public void transfer(StateStream state) {
        length = state.number(length);
        squaredLength = state.number(squaredLength);
        reflections = state.count(reflections);
    }
}
