package io.otol.core.internal.migrate;

import io.otol.core.internal.alert.AlertData;
import io.otol.core.internal.alert.AnomalyScorer;
import io.otol.core.internal.alert.Baseline;
import io.otol.core.internal.alert.LimitWatch;
import io.otol.core.internal.alert.Routines;
import io.otol.core.internal.alert.SendingRhythm;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Converts the monitor of alerts. Layout 4 counted an incident in labels, kept only the kind and the start of its alert, and had no baseline, routines or limits. */
final class EarlierAlerts {
    private static final int PAST_INCIDENTS = 6;

    /** The scorer's state ends with so many numbers. The first is the last label, and the second its miss if it was withheld. */
    private static final int LAST_NUMBERS = 10;

    // Today's tracker has no higher aftermath, and ends an incident after so many calm labels.
    private static final float MOST_AFTERMATH = 1;
    private static final int CALM = 8;

    private EarlierAlerts() {}

    static void convert(Config config, StateReader in, StateWriter out) {
        byte[] scorer = bytesOf(new AnomalyScorer()::transfer, in);
        in.times(new long[PAST_INCIDENTS], 0, PAST_INCIDENTS);
        in.floats(new float[PAST_INCIDENTS], 0, PAST_INCIDENTS);
        int age = in.size();
        int calm = in.size();
        // Whether it guarded the model, and whether it was a routine.
        in.flag();
        in.flag();
        boolean beganByItself = in.flag();
        float aftermath = in.single(0);
        boolean isUnsettled = in.size() > 0;
        byte[] rhythm = bytesOf(new SendingRhythm(config)::transfer, in);
        String kind = in.text("");
        long since = in.bits(0);

        out.append(scorer);
        // The spell: its labels, those that were off, its calm and its patience, and its start and last time.
        IntStream.of(age, age, age == 0 ? Integer.MAX_VALUE : calm, CALM).forEach(out::size);
        out.bits(kind.isEmpty() ? Long.MIN_VALUE : since);
        out.bits(Long.MIN_VALUE);
        out.flag(beganByItself);
        out.single(Math.min(MOST_AFTERMATH, aftermath));
        // The size of the last change, its time and the labels since were not kept.
        out.flag(isUnsettled);
        out.number(0);
        if (isUnsettled) {
            out.bits(Long.MIN_VALUE);
            out.size(0);
        }
        if (age > 0) {
            writeIncident(kind, scorer, out);
        }
        out.append(rhythm);
        AlertData.transfer(
                kind.isEmpty()
                        ? null
                        : new AlertData(
                                true,
                                AlertData.Kind.valueOf(kind),
                                since,
                                since,
                                Double.NaN,
                                Double.NaN,
                                Double.NaN,
                                "The values are not what was expected.",
                                null),
                out);
        // No label has been withheld, and the rest starts blank.
        out.size(0);
        new Baseline().transfer(out);
        new Routines().transfer(out);
        new LimitWatch().transfer(out);
    }

    private static byte[] bytesOf(StateStream.Stored blank, StateReader in) {
        StateWriter out = new StateWriter(null);
        in.part(blank).transfer(out);
        return out.reread().rest();
    }

    /** One whose last label was learned has no known size, and so cannot get worse. */
    private static void writeIncident(String kind, byte[] scorer, StateWriter out) {
        StateWriter end = new StateWriter(null);
        end.append(Arrays.copyOfRange(scorer, scorer.length - LAST_NUMBERS * Double.BYTES, scorer.length));
        StateReader numbers = end.reread();
        double label = numbers.number();
        double miss = numbers.number();
        out.flag(!kind.equals("NOISE"));
        out.flag(miss == 0 ? !kind.equals("DIP") : miss > 0);
        out.flag(false);
        out.size(0);
        double unknown = miss == 0 ? Double.POSITIVE_INFINITY : 0;
        // Its departure, its first label, its distance from the baseline, and its sizes above and below.
        DoubleStream.of(miss, label, 0, Math.max(unknown, miss), Math.max(unknown, -miss))
                .forEach(out::number);
    }
}
