package io.otol.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
    private static final String AUTO = "auto settle=1000";
    private static final String MODEL = "auto model settle=1000";
    private static final String SEASONS = "auto model hourly settle=1000";
    private static final String TREES = "auto model trees=on keys=1 settle=20000";
    private static final String FOREST = "moa-forest keys=1 settle=3000";
    private static final String SPARSE = "auto names=250000 keys=1 settle=70000";
    private static final String LESS_SPARSE = "auto names=2500 keys=1 settle=70000";
    private static final String SPARSE_PEER = "vw names=250000 keys=1 settle=70000";

    /** These run in two JVMs and warm up for longer, and the others in one. */
    private static final Set<String> HEADLINES = Set.of(
            "moa",
            "vw",
            "ogd",
            "d-ogd",
            "d-ogd loss=logistic",
            AUTO,
            MODEL,
            SEASONS,
            SPARSE,
            LESS_SPARSE,
            SPARSE_PEER,
            "d-ogd model");

    private static final List<String> CASES = List.of(
            "moa",
            "vw",
            "ogd",
            "ogd scale=none",
            "d-ogd",
            "d-ogd scale=none",
            "d-ogd literal",
            AUTO,
            MODEL,
            SEASONS,
            TREES,
            FOREST,
            SPARSE,
            LESS_SPARSE,
            SPARSE_PEER,
            "d-ogd model",
            "d-ogd model stored",
            "auto model stored",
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
            List.of(AUTO, "vw"),
            List.of(MODEL, "vw"),
            List.of(AUTO, MODEL),
            List.of("d-ogd", "d-ogd model"),
            List.of(SEASONS, MODEL),
            List.of(TREES, FOREST),
            List.of(SPARSE, SPARSE_PEER),
            List.of(SPARSE, LESS_SPARSE),
            List.of("d-ogd loss=logistic", "d-ogd"));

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
                            .forks(HEADLINES.contains(name) ? 2 : 1)
                            .jvmArgs("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch")
                            .warmupIterations(HEADLINES.contains(name) ? 8 : 2)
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
        if (chosen.isEmpty()) {
            CoreFootprint.run();
        }
    }
}
