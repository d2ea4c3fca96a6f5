package io.otol.core;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Timeline;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.RecentMeans;
import io.otol.core.internal.season.HorizonBlend;
import io.otol.core.internal.season.TypicalError;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What a model needs to look ahead, whatever its stages: its key's times, and the features to assume. For stages that
 * know no seasons it also measures how a prediction ages. A key gets one with its first label that has a time.
 */
final class Lookahead {
    final Timeline timeline;
    final RecentMeans features = new RecentMeans();
    private @Nullable Ageing ageing;

    /** Tries the latest prediction on later labels. */
    private record Ageing(HorizonBlend backtest, TypicalError usual) {
        Ageing() {
            this(new HorizonBlend(1), new TypicalError());
        }
    }

    Lookahead(@Nullable ZoneId zone) {
        timeline = new Timeline(zone);
    }

    /** Takes in a label and its prediction, for a model whose forecast is a flat line. */
    void age(Moment moment, double prediction, double label) {
        if (moment.order() != Moment.Order.LATEST || !moment.cadence().isKnown()) {
            return;
        }
        if (ageing == null) {
            ageing = new Ageing();
        }
        ageing.usual.add(moment.distance(), label - prediction);
        ageing.backtest.settle(moment, label, new double[1]);
        ageing.backtest.open(moment, (local, distance, out) -> out[0] = prediction, new double[1], new double[1]);
    }

    /** How many times the usual error a flat line has at this moment. */
    double widening(Moment moment) {
        double distance = moment.distance();
        // A prediction is already one step old when its trial opens.
        return ageing == null || distance <= 1
                ? 1
                : ageing.usual.widening(ageing.backtest.error(HorizonBlend.reach(distance - 1, moment.cadence())));
    }

    void write(StateWriter out) {
        timeline.write(out);
        features.write(out);
        out.flag(ageing != null);
        if (ageing != null) {
            ageing.backtest.write(out);
            ageing.usual.write(out);
        }
    }

    static Lookahead read(@Nullable ZoneId zone, StateReader in) {
        Lookahead lookahead = new Lookahead(zone);
        lookahead.timeline.read(in);
        lookahead.features.read(in);
        if (in.flag()) {
            Ageing ageing = new Ageing();
            ageing.backtest.read(in);
            ageing.usual.read(in);
            lookahead.ageing = ageing;
        }
        return lookahead;
    }
}
