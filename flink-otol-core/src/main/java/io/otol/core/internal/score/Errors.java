package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/** Importance-weighted sums of a stretch of events' errors. */
public final class Errors {
    private double weight;
    private double loss;

    /** Absolute errors for regression; log losses for classification. */
    private double first;

    /** Squared errors for regression; right answers for classification. */
    private double second;

    public void add(double importance, double loss, double first, double second) {
        this.weight += importance;
        this.loss += importance * loss;
        this.first += importance * first;
        this.second += importance * second;
    }

    public Errors plus(Errors other) {
        Errors sum = new Errors();
        sum.weight = weight + other.weight;
        sum.loss = loss + other.loss;
        sum.first = first + other.first;
        sum.second = second + other.second;
        return sum;
    }

    /** Takes over the other's sums, and clears those. */
    public void drain(Errors other) {
        weight = other.weight;
        loss = other.loss;
        first = other.first;
        second = other.second;
        other.weight = 0;
        other.loss = 0;
        other.first = 0;
        other.second = 0;
    }

    public double mean(double sum) {
        return weight > 0 ? sum / weight : 0;
    }

    public double meanLoss() {
        return mean(loss);
    }

    public double meanFirst() {
        return mean(first);
    }

    public double meanSecond() {
        return mean(second);
    }

    public void write(StateWriter out) {
        out.number(weight);
        out.number(loss);
        out.number(first);
        out.number(second);
    }

    public void read(StateReader in) {
        weight = in.number();
        loss = in.number();
        first = in.number();
        second = in.number();
    }
}
