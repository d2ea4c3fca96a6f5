package io.otol.core.internal.clock;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Where an input of many keys ends, and its step. It gives each key of a regular series the same coming times. */
public final class CommonOrigin {
    /** A key that has missed more steps than this, and more than are forecast, is gone: its history no longer says whether it goes on. */
    private static final int LONGEST_ABSENCE = 28;

    /** A key is sparse if its gaps are this many times the input's step, and they form no step of its own. */
    private static final double SPARSE = 1.5;

    /** Fewer labels keep to a long step by chance. */
    private static final int FEWEST_FOR_A_STEP = 6;

    /** A sparse key is not gone before it has missed so many of its usual gaps too. */
    private static final int USUAL_GAPS = 3;

    // Up to so many last times may be mistyped, if they follow a gap of so many steps and longer than a weekend.
    private static final int MOST_WILD = 8;
    private static final int FAR_STEPS = 7;
    private static final long FAR_MILLIS = 4 * Cadence.DAY;

    private final Timeline input;

    /** @param times the input's latest; they are read in the key's zone */
    public CommonOrigin(Collection<Long> times, Timeline key) {
        long[] sorted = times.stream()
                .mapToLong(time -> time)
                .filter(Timeline::isUsable)
                .sorted()
                .distinct()
                .toArray();
        Timeline ofAll = key.alike(sorted);
        double far = Math.max(FAR_MILLIS, (double) FAR_STEPS * ofAll.cadence().millis());
        int believed = IntStream.range(Math.max(2, sorted.length - MOST_WILD), sorted.length)
                .filter(at -> sorted[at] - sorted[at - 1] > far)
                .findFirst()
                .orElse(sorted.length);
        input = believed == sorted.length ? ofAll : key.alike(Arrays.copyOf(sorted, believed));
    }

    /** Whether the key has rows for so few of the input's steps that its own gaps are no step. */
    public boolean findsSparse(Timeline key, long labels) {
        Cadence own = key.cadence();
        return input.cadence().regular()
                && key.latest() <= input.latest()
                && own.millis() > SPARSE * input.cadence().millis()
                && (!own.regular() || labels < FEWEST_FOR_A_STEP);
    }

    /** The input's next times, for a sparse key; none if it is gone. */
    public List<Moment> stepsOfSparse(Timeline key, int count) {
        Cadence own = key.cadence();
        double absence = (double) input.latest() - key.latest();
        if (absence
                        > (double) Math.max(count, LONGEST_ABSENCE)
                                * input.cadence().millis()
                && absence > (double) USUAL_GAPS * own.millis()) {
            return List.of();
        }
        return input.next(count).stream()
                .map(step -> new Moment(
                        step.time(),
                        step.local(),
                        own,
                        Math.max(1, (double) (step.time() - key.latest()) / own.millis()),
                        Moment.Order.LATEST))
                .toList();
    }

    /**
     * Those of a key's own steps that the input has not passed; none if it is gone.
     *
     * @param own gives so many of the key's next steps
     */
    public List<Moment> stepsAfterEnd(IntFunction<List<Moment>> own, int count) {
        List<Moment> steps = own.apply(count + Math.max(count, LONGEST_ABSENCE));
        List<Moment> coming =
                steps.stream().dropWhile(this::hasPassed).limit(count).toList();
        return coming.size() < Math.min(count, steps.size()) ? List.of() : coming;
    }

    /** A month has not passed when a daily key reaches its first day. */
    private boolean hasPassed(Moment step) {
        Cadence shared = input.cadence();
        return step.cadence().regular()
                && step.time() + (shared.isKnown() ? Math.max(0, step.cadence().millis() - shared.millis()) : 0)
                        <= input.latest();
    }
}
