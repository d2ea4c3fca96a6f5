package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.pipeline.Graft;
import io.otol.core.internal.sparse.Prior;
import io.otol.core.internal.sparse.SparseWeights;
import io.otol.core.internal.stage.Stage;
import java.util.Arrays;
import java.util.List;

/** Converts a classifier's sparse weights. Up to layout 4 they had only today's first filters, one mix, and no pairs. */
final class EarlierSparse {
    private static final int FILTERS = 4;

    /** A name's floats: its usual size and its mass, and a mean and a variance for each filter. */
    private static final int ROW = 2 + 2 * FILTERS;

    /** A blank filter's intercept and its two changes of the factor, and then their variances. */
    private static final double[] BLANK = {0, 0, 0, 9, 0.1, 0.1};

    private EarlierSparse() {}

    /** @param below has just been read */
    static Stage read(SparseWeights.Of today, Stage below, StateReader in) {
        StateWriter out = new StateWriter(null);
        if (out.flag(in.flag())) {
            List<Prior> added = today.priors().subList(FILTERS, today.priors().size());
            byte[] mix = mix(added.size(), in);
            out.append(mix);
            out.append(mix);
            names(added, in, out);
            double[] own = new double[4];
            for (int filter = 0; filter < FILTERS; filter++) {
                in.numbers(own, 0, own.length);
                out.numbers(new double[] {own[0], own[1], own[1], own[2], own[3], own[3]}, 0, BLANK.length);
            }
            added.forEach(prior -> out.numbers(BLANK.clone(), 0, BLANK.length));
            out.number(in.number());
            out.count(in.count());
            // No pairs, no gains of fields, no streak, and factors that change around 0.
            out.append(new byte[3]);
            out.number(0);
        }
        return new SparseWeights.Of(today.loss(), today.priors(), today.cap(), Graft.given(below)).read(out.reread());
    }

    /** The added filters stand before the base, and have to earn their shares. */
    private static byte[] mix(int added, StateReader in) {
        StateWriter out = new StateWriter(null);
        for (boolean areSquared : new boolean[] {false, true}) {
            double[] sums = in.numbers();
            StateStream.check(sums.length == FILTERS + 1, "a mix has the wrong number of members");
            double[] wider = Arrays.copyOf(sums, sums.length + added);
            double most = Arrays.stream(sums).max().orElseThrow();
            Arrays.fill(wider, FILTERS, FILTERS + added, areSquared ? most : 0);
            // Without any regret above 0, blank filters would count as much as the others.
            wider[FILTERS + added] = areSquared || most > 0 ? sums[FILTERS] : Float.MIN_NORMAL;
            out.numbers(wider);
        }
        out.number(in.number());
        return out.reread().rest();
    }

    private static void names(List<Prior> added, StateReader in, StateWriter out) {
        float[] row = new float[ROW + 2 * added.size()];
        for (int filter = 0; filter < added.size(); filter++) {
            row[ROW + 2 * filter + 1] = (float) added.get(filter).terms();
        }
        for (int left = out.size(in.length(0)); left > 0; left--) {
            out.text(in.text(""));
            out.size(in.size());
            in.floats(row, 0, ROW);
            out.floats(row, 0, row.length);
        }
        out.size(in.size());
    }
}
