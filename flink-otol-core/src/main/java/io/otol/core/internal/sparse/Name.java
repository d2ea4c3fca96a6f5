package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.Term;

/** What an {@link Entry} is of. Learning needs only its hash. The fields are as in {@link Term}. */
record Name(String text, int fieldLength, Term.Kind kind) {
    private static final Term.Kind[] KINDS = Term.Kind.values();

    static Name of(Term term) {
        return new Name(term.name(), term.fieldLength(), term.kind());
    }

    /** Sparse numbers count as one field, like the words of a text. */
    String field() {
        return kind == Term.Kind.NUMBER ? "" : text.substring(0, fieldLength);
    }

    @SuppressWarnings("EnumOrdinal")
    void write(StateWriter out) {
        out.text(text);
        out.count((long) fieldLength * KINDS.length + kind.ordinal());
    }

    static Name read(StateReader in) {
        String text = in.text();
        int both = in.size();
        if (both / KINDS.length > text.length()) {
            throw StateReader.damaged("a sparse weight is malformed");
        }
        return new Name(text, both / KINDS.length, KINDS[both % KINDS.length]);
    }
}
