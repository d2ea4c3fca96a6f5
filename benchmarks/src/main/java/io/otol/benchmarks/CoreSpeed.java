package io.otol.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link CoreBenchmark} with JMH. */
final class CoreSpeed {
    private static final List<String> CASES = List.of(
            "moa",
            "vw",
            "ogd",
            "ogd scale=none",
            "d-ogd",
            "d-ogd scale=none",
            "d-ogd literal",
            "auto",
            "d-ogd step=0.01 construct-step=0.002/sqrt(t)",
            "d-ogd radius=0.5",
            "d-ogd loss=hinge",
            "d-ogd loss=logistic",
            "auto loss=logistic",
            "omgd",
            "ot-ogd",
            "ot-omd",
            "ons",
            "ot-ons",
            "adagrad keys=10",
            "ot-adagrad keys=10",
            "ot-adagrad matrix=diagonal",
            "ot-ogd hidden=16",
            "d-ogd d=256",
            "d-ogd d=256 literal",
            "d-ogd d=320",
            "auto d=320",
            "d-ogd construct-iterations=1000",
            "d-ogd step=0.01 construct-step=0.002/sqrt(t) construct-iterations=1000",
            "d-ogd keys=10000",
            "auto keys=10000");
    private static final List<List<String>> RATIOS = List.of(
            List.of("d-ogd", "d-ogd literal"),
            List.of("d-ogd d=256", "d-ogd d=256 literal"),
            List.of("d-ogd", "moa"),
            List.of("d-ogd", "vw"),
            List.of("ogd", "moa"),
            List.of("ogd scale=none", "moa"),
            List.of("auto", "vw"));

    private CoreSpeed() {}

    static void run(List<String> chosen) throws RunnerException {
        Map<String, Double> nanos = new HashMap<>();
        Results.header("learner", "ns per event", "bytes allocated per event");
        for (String name : chosen.isEmpty() ? CASES : chosen) {
            RunResult result = new Runner(new OptionsBuilder()
                            .include(CoreBenchmark.class.getName())
                            .param("name", name)
                            .mode(Mode.AverageTime)
                            .timeUnit(TimeUnit.NANOSECONDS)
                            .forks(2)
                            .jvmArgs("-Xms1g", "-Xmx1g")
                            .warmupIterations(2)
                            .warmupTime(TimeValue.milliseconds(400))
                            .measurementIterations(5)
                            .measurementTime(TimeValue.milliseconds(250))
                            .addProfiler(GCProfiler.class)
                            .shouldFailOnError(true)
                            .verbosity(VerboseMode.SILENT)
                            .build())
                    .runSingle();
            double median = result.getPrimaryResult().getStatistics().getPercentile(50);
            nanos.put(name, median);
            Results.row(
                    "`" + name + "`",
                    median,
                    Math.round(requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                            .getStatistics()
                            .getPercentile(50)));
        }
        Results.header("learner", "against", "times as fast");
        for (List<String> pair : RATIOS) {
            Double ours = nanos.get(pair.get(0));
            Double theirs = nanos.get(pair.get(1));
            if (ours != null && theirs != null) {
                Results.row(pair.get(0), pair.get(1), theirs / ours);
            }
        }
    }
}
