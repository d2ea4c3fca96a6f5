package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Vectors;

/** What is known of one name: each filter's mean and variance of its weight. */
final class Entry {
    /** A number counts up to this many times its usual size. */
    private static final double REACH = 5;

    private static final double SIZE_RATE = 0.02;
    private static final Term.Kind[] KINDS = Term.Kind.values();

    final String name;
    final int fieldLength;
    final Term.Kind kind;

    /** For each filter, the mean and then the variance. */
    final float[] beliefs;

    /** The usual size of its value, which is divided out so that no unit enters. */
    private float size;

    /** The sum of the squares of its inputs. It fades once the table is full. */
    private float mass;

    Entry(Term first, float[] beliefs) {
        this(first.name(), first.fieldLength(), first.kind(), beliefs);
        size = (float) Math.max(Float.MIN_NORMAL, Math.abs(first.value()));
    }

    private Entry(String name, int fieldLength, Term.Kind kind, float[] beliefs) {
        this.name = name;
        this.fieldLength = fieldLength;
        this.kind = kind;
        this.beliefs = beliefs;
    }

    double input(Term term) {
        return term.share() * Vectors.clamp(term.value() / size, -REACH, REACH);
    }

    void observe(Term term, double input) {
        mass += (float) (input * input);
        size = (float) Math.max(
                Float.MIN_NORMAL, size + SIZE_RATE * (Math.min(Math.abs(term.value()), REACH * size) - size));
    }

    double size() {
        return size;
    }

    double mass() {
        return mass;
    }

    void fade(float factor) {
        mass *= factor;
    }

    double weight(double[] shares) {
        double weight = 0;
        for (int filter = 0; filter < shares.length; filter++) {
            weight += shares[filter] * beliefs[2 * filter];
        }
        return weight;
    }

    @SuppressWarnings("EnumOrdinal")
    void write(StateWriter out) {
        out.text(name);
        out.count((long) fieldLength * KINDS.length + kind.ordinal());
        out.floats(new float[] {size, mass}, 2);
        out.floats(beliefs, beliefs.length);
    }

    static Entry read(StateReader in, int filters) {
        String name = in.text();
        int both = in.size();
        float[] sizes = in.floats();
        Entry entry = new Entry(name, both / KINDS.length, KINDS[both % KINDS.length], in.floats());
        if (sizes.length != 2 || entry.beliefs.length != 2 * filters || entry.fieldLength > name.length()) {
            throw StateReader.damaged("a sparse weight is malformed");
        }
        entry.size = sizes[0];
        entry.mass = sizes[1];
        return entry;
    }
}
