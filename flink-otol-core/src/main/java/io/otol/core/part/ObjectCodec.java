package io.otol.core.part;

/** Stores what the built-in format cannot know: the state of a {@link CustomLearner}. */
public interface ObjectCodec {
    /** The object's whole state. */
    byte[] encode(Object value);

    /** The inverse of {@link #encode}. */
    Object decode(byte[] bytes);
}
