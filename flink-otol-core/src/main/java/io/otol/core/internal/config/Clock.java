package io.otol.core.internal.config;

import io.otol.core.internal.clock.Period;
import java.time.ZoneId;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The settings that concern time, resolved.
 *
 * @param usesTime whether new keys get seasons
 * @param needsTime whether seasons were asked for, so that an event without a time is refused
 * @param periods those that were named; none to choose them by each key's step
 * @param zone null to take the offset that is written in each time
 */
public record Clock(
        boolean usesTime,
        boolean needsTime,
        Set<Period> periods,
        @Nullable ZoneId zone) {}
