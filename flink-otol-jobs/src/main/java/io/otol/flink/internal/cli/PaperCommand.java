package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.paper.Curve;
import io.otol.flink.internal.cli.paper.DataSet;
import io.otol.flink.internal.cli.paper.QuadraticProblem;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.Destinations;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.report.Chart;
import io.otol.flink.internal.output.report.TextTable;
import io.otol.flink.internal.output.sink.WholeFiles;
import io.otol.flink.internal.text.Numbers;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Prints the experiments' tables, and writes their plots. */
final class PaperCommand {
    private static final int SHORT_HORIZON = 10_000;

    private PaperCommand() {}

    static int run(Arguments arguments, Console console) throws IOException {
        Optional<Path> data = arguments.find(Options.DATA);
        data.ifPresent(folder -> DataSet.ALL.forEach(set -> Destinations.checkReadable(
                "--data", set.in(folder), set.in(folder).toString())));
        Path plots = arguments.get(Options.PLOTS);
        quadratic(plots);
        if (data.isPresent()) {
            dataSets(data.get(), plots);
        } else {
            console.note("--data DIR adds the four data sets; docs/paper.md says where to get them");
        }
        console.say("The plots are in " + plots + ".");
        return 0;
    }

    private static void quadratic(Path plots) throws IOException {
        List<Curve> curves = QuadraticProblem.run();
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("", "T = " + Numbers.count(SHORT_HORIZON), "T = " + Numbers.count(QuadraticProblem.ROUNDS)));
        curves.forEach(curve -> rows.add(List.of(
                curve.name(),
                cell(curve, SHORT_HORIZON / QuadraticProblem.ROUNDS_PER_POINT - 1),
                cell(curve, curve.rounds().length - 1))));
        System.out.println(
                "Online Quadratic Problem: D-C-Risk, mean of 5 seeds (standard deviation)\n" + TextTable.of(rows));
        save(
                Curve.plot("Online Quadratic Problem: D-C-Risk", curves).logarithmic(true, true),
                plots.resolve("quadratic.svg"));
    }

    private static void dataSets(Path folder, Path plots) throws IOException {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("", "OGD", "OMGD", "D-OGD"));
        for (DataSet set : DataSet.ALL) {
            List<Curve> curves = set.run(folder);
            rows.add(Stream.concat(
                            Stream.of(set.title()),
                            curves.stream().map(curve -> cell(curve, curve.rounds().length - 1)))
                    .toList());
            save(
                    Curve.plot(
                            set.title() + ": mean " + (set.classifies() ? "hinge" : "squared") + " loss so far",
                            curves),
                    plots.resolve(set.file() + ".svg"));
        }
        System.out.println("\nData sets: mean loss over 20 shuffles (standard deviation)\n" + TextTable.of(rows));
    }

    private static String cell(Curve curve, int point) {
        return Numbers.brief(curve.mean(point)) + " ("
                + Numbers.brief(BigDecimal.valueOf(curve.deviation(point))
                        .round(new MathContext(2))
                        .doubleValue()) + ")";
    }

    private static void save(Chart chart, Path file) throws IOException {
        WholeFiles.write(Location.parse(file.toString()), chart.toSvg());
    }
}
