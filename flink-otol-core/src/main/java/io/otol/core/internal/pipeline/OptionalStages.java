package io.otol.core.internal.pipeline;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Clock;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.config.TreeUse;
import io.otol.core.internal.season.SeasonalAdjustment;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The stages that only some settings ask for. With the settings' structure, they say which pipeline a stored model has.
 *
 * @param forModel false for a bare learner, which has no names, no times and no shadow
 * @param treeColumns how many columns the trees keep for seasonal forecasts; 0 if there are no trees
 * @param seasons the periods that were named, or none to choose them by the key's step; null if there are no seasons
 */
public record OptionalStages(
        boolean forModel, int treeColumns, @Nullable Set<Period> seasons, boolean holidays) {
    /** Enough for two periods, so that a model can gain its seasons later. */
    private static final int USUAL_COLUMNS = 25;

    // The bits of a code. Above them lies one for each period, and then the trees' columns.
    private static final int FOR_MODEL = 1;
    private static final int HOLIDAYS = 2;
    private static final int SEASONS = 4;
    private static final int COLUMNS_AT = 6;

    /** Those of a new key. */
    public static OptionalStages of(Config config, String key, boolean forModel) {
        return new OptionalStages(forModel, 0, null, false).under(config, key);
    }

    /** What a stored model goes on with: all that the settings ask for, and what it has unless they say otherwise. */
    OptionalStages under(Config config, String key) {
        Clock clock = config.clock();
        Set<Period> periods =
                forModel && clock.usesTime() && (seasons == null || clock.needsTime()) ? clock.periods() : seasons;
        int columns = config.trees() == TreeUse.NONE ? 0 : treeColumns;
        if (columns == 0 && config.trees().covers(key)) {
            columns = periods == null || !config.automatic()
                    ? USUAL_COLUMNS
                    : Math.max(USUAL_COLUMNS, SeasonalAdjustment.Of.forecastCount(periods));
        }
        return new OptionalStages(
                forModel,
                columns,
                periods,
                holidays || (forModel && config.forecasting().holidays() != null));
    }

    OptionalStages withoutTrees() {
        return new OptionalStages(forModel, 0, seasons, holidays);
    }

    /** A number above 0 for a model, which stands for them in stored state. */
    public int code() {
        int code = (forModel ? FOR_MODEL : 0)
                | (holidays ? HOLIDAYS : 0)
                | (seasons != null ? SEASONS : 0)
                | treeColumns << COLUMNS_AT;
        for (Period period : requireNonNullElse(seasons, Set.<Period>of())) {
            code |= bitOf(period);
        }
        return code;
    }

    static OptionalStages ofCode(int code) {
        if (code >> COLUMNS_AT > 2 * USUAL_COLUMNS) {
            throw StateStream.damaged("it has stages that no release has");
        }
        Set<Period> periods = Arrays.stream(Period.values())
                .filter(period -> (code & bitOf(period)) != 0)
                .collect(Collectors.toUnmodifiableSet());
        return new OptionalStages(
                (code & FOR_MODEL) != 0,
                code >> COLUMNS_AT,
                (code & SEASONS) != 0 ? periods : null,
                (code & HOLIDAYS) != 0);
    }

    @SuppressWarnings("EnumOrdinal")
    private static int bitOf(Period period) {
        return (2 * SEASONS) << period.ordinal();
    }
}
