package io.otol.core.part;

import io.otol.core.internal.math.Limits;

/** The built-in domains. */
public final class Domains {
    private Domains() {}

    /** All of space. */
    public static Domain unbounded() {
        return new Ball(Double.POSITIVE_INFINITY);
    }

    /** The centred Euclidean ball. */
    public static Domain ball(double radius) {
        return new Ball(Parsing.positive("the radius", radius));
    }

    /** Every weight between low and high. */
    public static Domain box(double low, double high) {
        if (!(low < high && Limits.usable(low) && Limits.usable(high))) {
            throw new IllegalArgumentException("a box needs finite limits with LOW below HIGH");
        }
        return new Box(low, high);
    }

    /** Weights that are not negative and sum to 1. */
    public static Domain simplex() {
        return new Simplex();
    }

    /** Reads {@code unbounded}, {@code ball:RADIUS}, {@code box:LOW:HIGH} or {@code simplex}. */
    public static Domain parse(String text) {
        String[] words = text.split(":", -1);
        String form = Parsing.form(text);
        if (form.equals("box:") && words.length == 3) {
            return box(Parsing.number(words[1]), Parsing.number(words[2]));
        }
        return switch (form) {
            case "unbounded" -> unbounded();
            case "ball:" -> ball(Parsing.argument(text, 1));
            case "simplex" -> simplex();
            default -> throw Parsing.unknown(text, "unbounded, ball:RADIUS, box:LOW:HIGH, simplex");
        };
    }
}
