package io.otol.flink.internal.cli.paper;

import io.otol.flink.internal.output.report.Chart;
import java.util.List;
import java.util.stream.IntStream;

/** One variant's figure at each checkpoint, for each repetition. */
public record Curve(String name, double[] rounds, List<double[]> repetitions) {
    public double mean(int point) {
        return repetitions.stream()
                .mapToDouble(values -> values[point])
                .average()
                .orElseThrow();
    }

    /** The mean at the last checkpoint. */
    public double last() {
        return mean(rounds.length - 1);
    }

    public double deviation(int point) {
        double mean = mean(point);
        return Math.sqrt(repetitions.stream()
                        .mapToDouble(values -> Math.pow(values[point] - mean, 2))
                        .sum()
                / (repetitions.size() - 1));
    }

    /** Each curve's mean, in a band of one standard deviation. */
    public static Chart plot(String title, List<Curve> curves) {
        Chart chart = new Chart(title, "rounds");
        for (int i = 0; i < curves.size(); i++) {
            Curve curve = curves.get(i);
            chart.line(curve.name, i, curve.rounds, curve.shifted(0))
                    .band("", i, curve.rounds, curve.shifted(-1), curve.shifted(1));
        }
        return chart;
    }

    private double[] shifted(int deviations) {
        return IntStream.range(0, rounds.length)
                .mapToDouble(point -> mean(point) + deviations * deviation(point))
                .toArray();
    }
}
