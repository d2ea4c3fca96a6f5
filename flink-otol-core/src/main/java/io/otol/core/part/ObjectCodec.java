package io.otol.core.part;

/** Stores what the built-in format cannot know: the state of a {@link CustomLearner}. */
public interface ObjectCodec {
    byte[] encode(Object value);

    Object decode(byte[] bytes);
}
