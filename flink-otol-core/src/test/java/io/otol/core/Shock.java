package io.otol.core;

import java.util.Arrays;
import java.util.function.BiConsumer;

/** What can befall a stream: for some events, or for good. */
@SuppressWarnings("ImmutableEnumChecker") // The effects hold no state.
enum Shock {
    STUCK_FEATURE(8, (event, size) -> event.x[0] = size),
    LONG_STUCK_FEATURE(400, (event, size) -> event.x[0] = -size),
    FROZEN_FEATURE(2000, (event, size) -> event.x[0] = 1),
    MISSING_FEATURE(2000, (event, size) -> event.x[0] = Double.NaN),
    STUCK_ROW(20, (event, size) -> Arrays.fill(event.x, size)),
    NOISY_FEATURE(50, (event, size) -> event.x[0] *= size),
    WILD_LABEL(1, (event, size) -> event.label(100 * size)),
    STUCK_LABEL(8, (event, size) -> event.label(100 * size)),
    LONG_STUCK_LABEL(400, (event, size) -> event.label(100 * size)),
    NOISY_LABEL(50, (event, size) -> event.label(event.y * size)),
    ZERO_LABEL(300, (event, size) -> event.label(0)),
    IDLE(6000, Shock::idle),
    LONG_IDLE(42_000, Shock::idle),
    IDLE_LABEL(6000, (event, size) -> event.label(0)),
    HEAVY_EVENTS(8, (event, size) -> event.importance = size),
    LARGER_FEATURE(0, (event, size) -> event.x[0] *= size),
    SMALLER_FEATURE(0, (event, size) -> event.x[0] /= size),
    MOVED_FEATURE(0, (event, size) -> event.x[0] += size),
    LARGER_LABEL(0, (event, size) -> event.y *= event.isNumber ? size : 1),
    SMALLER_LABEL(0, (event, size) -> event.y /= event.isNumber ? size : 1),
    MOVED_LABEL(0, (event, size) -> event.y += event.isNumber ? 10 * size : 0),
    REVERSED_FEATURE(0, (event, size) -> event.x[0] = -event.x[0]),
    LATER_CLOCK(0, (event, size) -> event.time += 400 * 24 * ShockedStream.HOUR);

    /** In events; 0 for a lasting change. */
    final int length;

    final BiConsumer<ShockedStream.Event, Double> effect;

    Shock(int length, BiConsumer<ShockedStream.Event, Double> effect) {
        this.length = length;
        this.effect = effect;
    }

    private static void idle(ShockedStream.Event event, double size) {
        Arrays.fill(event.x, 0);
        event.label(0);
    }
}
