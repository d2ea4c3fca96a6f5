package io.otol.benchmarks;

import com.amazon.randomcutforest.parkservices.ThresholdedRandomCutForest;
import io.otol.core.Alert;
import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.flink.internal.text.Numbers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** How well and how fast incidents are found in labelled series, by our alerts and by Amazon's Random Cut Forest. */
final class Detection {
    /* The best of four settings tried for the forest. With the library's defaults it has three times the false alerts on NAB. */
    private static final int TREES = 50;
    private static final double ANOMALY_RATE = 0.005;
    private static final double TIME_DECAY = 1e-4;
    private static final double INITIAL_ACCEPT = 0.125;
    private static final int WARM_UP = 32;
    private static final int SHINGLE = 8;

    /** As ours, the forest's alert lasts until so many ordinary points have come. */
    private static final int CALM = 8;

    private Detection() {}

    static void run(Path folder) throws IOException {
        Results.header(
                "set",
                "detector",
                "score",
                "incidents found",
                "false alerts",
                "for a series and week",
                "labelled time with one open",
                "µs for an event");
        for (String name : List.of("nab", "microsoft_cloud")) {
            List<LabelledSeries> set = LabelledSeries.read(folder.resolve("anomalies"), name);
            // Warms the JVM.
            set.forEach(series -> ours(series, Alert.Sensitivity.MEDIUM));
            for (Alert.Sensitivity sensitivity : Alert.Sensitivity.values()) {
                row(
                        name,
                        "`" + sensitivity.name().toLowerCase(Locale.ROOT) + "`",
                        set,
                        series -> ours(series, sensitivity));
            }
            row(name, "forest", set, Detection::forest);
        }
    }

    private static void row(
            String name,
            String detector,
            List<LabelledSeries> set,
            Function<LabelledSeries, LabelledSeries.Alerts> alerts) {
        long start = System.nanoTime();
        LabelledSeries.Tally tally = set.stream()
                .map(series -> series.tally(alerts.apply(series)))
                .reduce(LabelledSeries.Tally::plus)
                .orElseThrow();
        double micros = (System.nanoTime() - start)
                / 1e3
                / set.stream().mapToInt(series -> series.times().length).sum();
        Results.row(
                name,
                detector,
                tally.score(),
                tally.found() + " of " + tally.windows(),
                tally.falseAlerts(),
                tally.falseAlerts() / tally.weeks(),
                Numbers.percent((double) tally.covered() / tally.labelled()),
                micros);
    }

    static LabelledSeries.Alerts ours(LabelledSeries series, Alert.Sensitivity sensitivity) {
        Model model = LearnerSpec.builder().alerts(sensitivity).build().newModel(series.key());
        List<Integer> rows = new ArrayList<>();
        BitSet open = new BitSet();
        for (int row = 0; row < series.times().length; row++) {
            Example example = Example.of(Features.of()).withTime(series.times()[row]);
            Outcome outcome = model.learn(example, series.labels()[row]);
            if (outcome.alert().filter(Alert::opens).isPresent()) {
                rows.add(row);
            }
            open.set(row, outcome.isInIncident());
        }
        return new LabelledSeries.Alerts(rows, open);
    }

    private static LabelledSeries.Alerts forest(LabelledSeries series) {
        ThresholdedRandomCutForest forest = ThresholdedRandomCutForest.builder()
                .dimensions(SHINGLE)
                .shingleSize(SHINGLE)
                .internalShinglingEnabled(true)
                .numberOfTrees(TREES)
                .anomalyRate(ANOMALY_RATE)
                .timeDecay(TIME_DECAY)
                .autoAdjust(true)
                .alertOnce(true)
                .outputAfter(WARM_UP)
                .initialAcceptFraction(INITIAL_ACCEPT)
                .randomSeed(1)
                .build();
        List<Integer> rows = new ArrayList<>();
        BitSet open = new BitSet();
        for (int row = 0, lastOdd = -CALM - 1; row < series.times().length; row++) {
            if (forest.process(new double[] {series.labels()[row]}, series.times()[row] / 1000)
                            .getAnomalyGrade()
                    > 0) {
                if (row - lastOdd > CALM) {
                    rows.add(row);
                }
                lastOdd = row;
            }
            open.set(row, row - lastOdd < CALM);
        }
        return new LabelledSeries.Alerts(rows, open);
    }
}
