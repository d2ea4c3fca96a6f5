package io.otol.core.internal.stage;

import io.otol.core.internal.feature.FeatureIndex;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a stage's inputs. New features only ever append.
 *
 * @param size the number of inputs; −1 before the first event
 * @param lags how many of them, from the first on, are earlier labels
 * @param isIndicator tells by its position whether an input is 0 or 1 by nature
 * @param randomSeed as {@link Input#randomSeed()}, for weights that start at random
 */
public record Shape(int size, int lags, IntPredicate isIndicator, long randomSeed) {
    /** Of features in the slots of an index, or of an array if that is null. */
    public static Shape of(int size, @Nullable FeatureIndex index, long randomSeed) {
        return new Shape(size, 0, at -> index != null && index.slots().get(at).isIndicator(), randomSeed);
    }

    /** With so many more earlier labels in front. */
    public Shape withLags(int count) {
        return new Shape(grown(count), lags + count, at -> at >= count && isIndicator.test(at - count), randomSeed);
    }

    /** With so many constants in front, such as an intercept. */
    public Shape withConstants(int count) {
        return new Shape(grown(count), 0, at -> at < count || isIndicator.test(at - count), randomSeed);
    }

    /** With so many more numbers, from the given position on. */
    public Shape withInputs(int first, int count) {
        return new Shape(
                grown(count),
                lags,
                at -> at < first ? isIndicator.test(at) : at >= first + count && isIndicator.test(at - count),
                randomSeed);
    }

    private int grown(int count) {
        return size < 0 ? size : size + count;
    }
}
