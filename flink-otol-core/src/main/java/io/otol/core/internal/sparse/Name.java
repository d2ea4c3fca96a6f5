package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Term;

/** What an {@link Entry} is of. Learning needs only its hash. The fields are as in {@link Term}. */
record Name(String text, int fieldLength, Term.Kind kind) {
    static final Name NONE = new Name("", 0, Term.Kind.NUMBER);

    private static final Term.Kind[] KINDS = Term.Kind.values();

    static Name of(Term term) {
        return new Name(term.name(), term.fieldLength(), term.kind());
    }

    /** Sparse numbers count as one field, like the words of a text. */
    String field() {
        return kind == Term.Kind.NUMBER ? "" : text.substring(0, fieldLength);
    }

    /** Returns the stored one. */
    @SuppressWarnings("EnumOrdinal")
    Name transfer(StateStream state) {
        String stored = state.text(text);
        int both = state.size(fieldLength * KINDS.length + kind.ordinal());
        StateStream.check(both / KINDS.length <= stored.length(), "a sparse weight is malformed");
        return new Name(stored, both / KINDS.length, KINDS[both % KINDS.length]);
    }
}
