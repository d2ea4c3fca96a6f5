package io.otol.core.part;

import java.io.Serializable;

/** How many steps Construct takes in each round. */
public final class Iterations implements Serializable {
    /** No round takes more, so that a growing count cannot stall a stream. */
    public static final int CAP = 10_000;

    private static final long serialVersionUID = 1L;
    private static final int ROUND = -1;
    private static final int SQRT_ROUND = -2;

    private final int count;

    private Iterations(int count) {
        this.count = count;
    }

    /** So many steps in every round, from 1 to {@link #CAP}. */
    public static Iterations fixed(int count) {
        if (count < 1 || count > CAP) {
            throw new IllegalArgumentException("the count must be from 1 to " + CAP + ", not " + count);
        }
        return new Iterations(count);
    }

    /** t steps in round t. */
    public static Iterations round() {
        return new Iterations(ROUND);
    }

    /** ⌈√t⌉ steps in round t. */
    public static Iterations sqrtRound() {
        return new Iterations(SQRT_ROUND);
    }

    /** Reads a whole number, {@code t} or {@code sqrt(t)}. */
    public static Iterations parse(String text) {
        String form = Parsing.form(text);
        if (form.matches("\\d{1,9}")) {
            return fixed(Integer.parseInt(form));
        }
        return switch (form) {
            case "t" -> round();
            case "sqrt(t)" -> sqrtRound();
            default -> throw Parsing.unknown(text, "a whole number, t, sqrt(t)");
        };
    }

    /** The number of steps in round 1, 2, … */
    public int at(long round) {
        if (count > 0) {
            return count;
        }
        return (int) Math.min(CAP, count == ROUND ? round : (long) Math.ceil(Math.sqrt((double) round)));
    }

    @Override
    public String toString() {
        return count > 0 ? Integer.toString(count) : count == ROUND ? "t" : "sqrt(t)";
    }
}
