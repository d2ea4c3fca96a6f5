package io.otol.core.internal.legacy;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.score.Errors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Before format 3 a skill had fewer sums, and did not tell a key's blind predictions from its warm ones. The missing sums
 * are estimated from the totals of all events, and the warm skill starts as a copy.
 *
 * @param beyondBaseline the summed loss beyond the baseline's; NaN unless every event had one
 */
record ColdSkill(Errors all, boolean classifies, double ogdLoss, double beyondBaseline) {
    // Places in a skill's sums. Those from OGD_LOSS on came with format 3.
    private static final int EVENTS = 0;
    private static final int WEIGHT = 1;
    private static final int LAST_LABEL = 6;
    private static final int FIRST_SEASONAL = 8;
    private static final int OGD_LOSS = 11;
    private static final int ABSOLUTE_ERROR = 12;
    private static final int LOG_LOSS = 13;
    private static final int CORRECT = 14;
    private static final int FIRST_OF_BASELINE = 15;
    private static final int SUMS = 19;

    /** Reads the skill of format 2, or the two of format 3, and writes both. */
    void upgrade(StateReader in, StateWriter out) {
        if (in.version() == 3) {
            for (int skill = 0; skill < 2; skill++) {
                long present = in.count();
                out.count(present);
                Upgrade.copyNumbers(Long.bitCount(present), in, out);
                copyBins(in, out);
            }
            return;
        }
        double[] sums = new double[SUMS];
        if (in.version() == 2) {
            int stored = in.flag() ? OGD_LOSS : FIRST_SEASONAL;
            in.numbers(sums, 0, stored);
            Arrays.fill(sums, stored, OGD_LOSS, sums[LAST_LABEL]);
        }
        complete(sums);
        for (int skill = 0; skill < 2; skill++) {
            out.count((1 << SUMS) - 1);
            out.numbers(sums, 0, SUMS);
            if (skill == 0 && in.version() == 2) {
                copyBins(in, out);
            } else {
                out.count(0);
            }
        }
    }

    private static void copyBins(StateReader in, StateWriter out) {
        for (long bin = in.count(); bin != 0; bin = in.count()) {
            out.count(bin);
            out.number(in.number());
        }
        out.count(0);
    }

    /** The same for a scorer's sums by name. */
    static Map<String, Number> upgrade(Map<String, ? extends Number> stored, boolean againstBaseline) {
        Map<String, Number> named = new HashMap<>(stored);
        ToDoubleFunction<String> sum = name -> named.getOrDefault(name, 0).doubleValue();
        boolean classifies = sum.applyAsDouble("logLoss") + sum.applyAsDouble("correct") > 0;
        Errors all = new Errors(
                sum.applyAsDouble("weight"),
                sum.applyAsDouble("loss"),
                sum.applyAsDouble(classifies ? "logLoss" : "absoluteError"),
                sum.applyAsDouble("correct"));
        boolean allHadBaseline = againstBaseline && sum.applyAsDouble("riskShares") == sum.applyAsDouble("learned");
        double[] sums = new double[SUMS];
        Arrays.setAll(sums, i -> sum.applyAsDouble("skill" + (-1 - i)));
        new ColdSkill(
                        all,
                        classifies,
                        sum.applyAsDouble("ogdLoss"),
                        allHadBaseline ? sum.applyAsDouble("risk") : Double.NaN)
                .complete(sums);
        for (int i = 0; i < SUMS; i++) {
            named.put("skill" + (-1 - i), sums[i]);
            named.put("warmSkill" + (-1 - i), sums[i]);
        }
        return named;
    }

    private void complete(double[] sums) {
        double share = all.weight() > 0 ? sums[WEIGHT] / all.weight() : 0;
        sums[OGD_LOSS] = share * ogdLoss;
        sums[classifies ? LOG_LOSS : ABSOLUTE_ERROR] = share * all.first();
        sums[CORRECT] = classifies ? share * all.second() : 0;
        if (!Double.isNaN(beyondBaseline)) {
            // The events with a baseline, their weight, its loss on them, and the model's.
            double[] ofBaseline = {
                sums[EVENTS], sums[WEIGHT], share * Math.max(0, all.loss() - beyondBaseline), share * all.loss()
            };
            System.arraycopy(ofBaseline, 0, sums, FIRST_OF_BASELINE, ofBaseline.length);
        }
    }
}
