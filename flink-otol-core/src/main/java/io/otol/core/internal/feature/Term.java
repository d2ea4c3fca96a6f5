package io.otol.core.internal.feature;

/**
 * One non-zero of an event that has a weight by name, and no slot.
 *
 * @param name as the user sees it, such as {@code note=free}
 * @param fieldLength how much of the name is the field's
 * @param value in the user's units; 1 for a word, a tag or a category
 * @param share below 1 if the event has many of its kind, so that together they do not outweigh the rest
 */
public record Term(String name, int fieldLength, Kind kind, double value, double share) {
    /** Stored by position: append only. */
    public enum Kind {
        NUMBER,
        CATEGORY,
        ITEM
    }

    /** One of so many non-zeros of its kind. */
    static Term of(Slot slot, Kind kind, double value, int among) {
        return new Term(slot.name(), slot.field().length(), kind, value, 1 / Math.sqrt(Math.sqrt(among)));
    }
}
