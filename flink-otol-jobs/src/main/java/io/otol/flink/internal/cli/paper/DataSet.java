package io.otol.flink.internal.cli.paper;

import static java.util.Objects.requireNonNull;

import io.otol.core.Algorithm;
import io.otol.core.Features;
import io.otol.core.Learner;
import io.otol.core.LearnerSpec;
import io.otol.core.part.Losses;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.FileRecords;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.job.Inputs;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** One of the paper's four data sets, learned with its steps in 20 random orders. */
public record DataSet(String title, String file, String target, boolean classifies) {
    public static final List<DataSet> ALL = List.of(
            new DataSet("Breast Cancer", "breast_cancer", "target", true),
            new DataSet("Pima", "pima", "Outcome", true),
            new DataSet("Boston", "boston", "MEDV", false),
            new DataSet("California", "california", "MedHouseVal", false));

    private static final int SHUFFLES = 20;
    private static final int POINTS = 100;

    private record Row(double[] x, double y) {}

    public Path in(Path folder) {
        return folder.resolve(file + ".csv");
    }

    /** The mean loss so far of OGD, OMGD and D-OGD. */
    public List<Curve> run(Path folder) throws IOException {
        List<Row> rows = read(in(folder));
        scaleToUnitRange(rows);
        double root = Math.sqrt(rows.size());
        String constructStep = (0.05 / root) + "/sqrt(t)";
        return List.of(
                curve("OGD", plain(Algorithm.OGD).set("step", Double.toString(0.5 / root)), rows),
                curve("OMGD", plain(Algorithm.OMGD).set("construct-step", constructStep), rows),
                curve(
                        "D-OGD",
                        plain(Algorithm.D_OGD)
                                .set("step", Double.toString(0.1 / root))
                                .set("construct-step", constructStep),
                        rows));
    }

    private LearnerSpec.Builder plain(Algorithm algorithm) {
        return LearnerSpec.builder()
                .algorithm(algorithm)
                .standardise(false)
                .loss(classifies ? Losses.hinge() : Losses.squared());
    }

    private Curve curve(String name, LearnerSpec.Builder builder, List<Row> rows) {
        LearnerSpec spec = builder.build();
        int[] ends = IntStream.rangeClosed(1, POINTS)
                .map(point -> (int) ((long) point * rows.size() / POINTS))
                .filter(end -> end > 0)
                .distinct()
                .toArray();
        return new Curve(
                name,
                Arrays.stream(ends).asDoubleStream().toArray(),
                IntStream.range(0, SHUFFLES)
                        .parallel()
                        .mapToObj(seed -> meanLosses(spec, rows, seed, ends))
                        .toList());
    }

    private static double[] meanLosses(LearnerSpec spec, List<Row> rows, int seed, int[] ends) {
        List<Row> shuffled = new ArrayList<>(rows);
        Collections.shuffle(shuffled, new Random(seed));
        Learner learner = spec.newLearner("");
        double[] means = new double[ends.length];
        double sum = 0;
        for (int t = 0, point = 0; t < shuffled.size(); t++) {
            Row row = shuffled.get(t);
            sum += spec.loss().value(learner.learn(row.x, row.y), row.y);
            if (t + 1 == ends[point]) {
                means[point++] = sum / (t + 1);
            }
        }
        return means;
    }

    private List<Row> read(Path path) throws IOException {
        Arguments arguments =
                Arguments.NONE.with(Options.INPUT, path.toString()).with(Options.TARGET, target);
        Schema schema = new Inputs(arguments, new KafkaAccess(null), note -> {})
                .events(classifies ? new ClassLabels(null, null) : null, true)
                .schema();
        List<Row> rows = new ArrayList<>();
        try (FileRecords records = new FileRecords(Files.newInputStream(path), "", schema)) {
            while (records.advance()) {
                records.decoded().forEach(decoded -> rows.add(row(decoded, path + ":" + records.line())));
            }
        }
        if (rows.isEmpty()) {
            throw new UsageException(path + " has no rows");
        }
        return rows;
    }

    private static Row row(Decoded decoded, String source) {
        if (decoded.rejection() != null) {
            throw new UsageException(source + ": " + decoded.rejection().reason());
        }
        Event event = requireNonNull(decoded.event());
        Features features = requireNonNull(event.example()).features();
        if (!event.hasLabel()
                || features.categories() != null
                || Arrays.stream(features.values()).anyMatch(Double::isNaN)) {
            throw new UsageException(source + ": the experiment needs a number in every column");
        }
        return new Row(features.values(), event.label());
    }

    /** The paper names no preprocessing, and on the raw features both regressions overflow. */
    private static void scaleToUnitRange(List<Row> rows) {
        for (int i = 0; i < rows.get(0).x.length; i++) {
            int feature = i;
            DoubleSummaryStatistics range =
                    rows.stream().mapToDouble(row -> row.x[feature]).summaryStatistics();
            double width = range.getMax() - range.getMin();
            rows.forEach(row -> row.x[feature] = width > 0 ? (row.x[feature] - range.getMin()) / width : 0);
        }
    }
}
