package io.otol.core.internal.migrate;

import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Notes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A stage as layouts 2 to 4 list it. Of its constants only those count that shaped its state.
 *
 * @param periods for the seasons; else empty
 * @param columns for trees, their columns of seasonal forecasts
 */
record Listing(int tag, List<Listing> bases, Set<Period> periods, int columns) {
    static final int ENCODER = 1;
    static final int SCALER = 2;
    static final int REGRET_METER = 3;
    static final int LAGS = 4;
    static final int ENSEMBLE = 5;
    static final int CHOSEN_ALGORITHM = 6;
    static final int SHADOW_OGD = 7;
    static final int FITTED_DOGD = 8;
    static final int KALMAN = 9;
    static final int SEASONS = 12;
    static final int TREES = 20;
    static final int SPARSE_WEIGHTS = 21;
    static final int OUTLIER_FILTER = 22;
    static final int LOSS_ADAPTER = 23;
    static final int SAFETY_NET = 26;
    static final int HOLIDAYS = 28;

    /** Reads a nested listing. Each constant is one count, or two for a decimal. */
    static Listing read(byte[] nested) {
        StateReader in = new StateReader(nested, null);
        Listing listing = read(in, 0);
        in.finish();
        return listing;
    }

    private static Listing read(StateReader in, int depth) {
        StateStream.check(depth <= Notes.DEEPEST, "it is nested too deeply");
        int tag = in.size();
        int version = in.size();
        List<Listing> bases = new ArrayList<>();
        for (int left = in.length(0); left > 0; left--) {
            bases.add(read(in, depth + 1));
        }
        int counts = switch (tag) {
            case REGRET_METER,
                    OUTLIER_FILTER,
                    LOSS_ADAPTER,
                    HOLIDAYS, /* custom */
                    11, /* clip */
                    13, /* rescaler */
                    25 -> 0;
            case ENCODER, SCALER, SAFETY_NET -> 1;
            case SHADOW_OGD, /* last label */ 10, /* one-vs-rest */ 24 -> 2;
            case LAGS -> version - 1;
            case ENSEMBLE -> version;
            case SEASONS -> 4;
            case FITTED_DOGD -> 5;
            case CHOSEN_ALGORITHM, /* guarantee */ 27 -> 8;
            case KALMAN -> 11;
            case TREES -> 10 + version;
            case SPARSE_WEIGHTS -> 2 * in.length(0) + 1;
            default -> throw StateStream.damaged("it has the stage " + tag + ", which no release had");
        };
        long[] constants =
                LongStream.generate(in::count).limit(Math.max(0, counts)).toArray();
        Set<Period> periods = IntStream.range(0, tag == SEASONS ? 3 : 0)
                .filter(at -> constants[at] != 0)
                .mapToObj(List.of(Period.DAY, Period.WEEK, Period.YEAR)::get)
                .collect(Collectors.toUnmodifiableSet());
        int columns = tag == TREES && version > 1 ? (int) constants[counts - 1] : 25;
        return new Listing(tag, bases, periods, columns);
    }

    Optional<Listing> find(int wanted) {
        return all().filter(stage -> stage.tag == wanted).findFirst();
    }

    private Stream<Listing> all() {
        return Stream.concat(Stream.of(this), bases.stream().flatMap(Listing::all));
    }
}
