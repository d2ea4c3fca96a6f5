package io.otol.flink.internal.cli;

import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.Learners;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.report.ReportPage;
import io.otol.flink.internal.output.report.Run;
import io.otol.flink.internal.output.report.SummaryColumns;
import io.otol.flink.internal.output.report.Tables;
import io.otol.flink.internal.output.report.TextSummary;
import io.otol.flink.internal.output.report.TextTable;
import io.otol.flink.internal.output.sink.WholeFiles;
import io.otol.flink.internal.text.UsageException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Runs the job once for each algorithm, on one mini-cluster, and ranks them. */
final class CompareCommand {
    private CompareCommand() {}

    static int run(Arguments arguments, Console console, RunCommand runner, StopRequest stop) throws Exception {
        if (arguments.get(Options.INPUT) instanceof Location.Topic
                || (arguments.get(Options.INPUT) instanceof Location.Standard)) {
            throw new UsageException("compare reads its input several times, so --input must be a file");
        }
        arguments.needs(Options.ALGORITHM, false, "run; compare takes --algorithms");

        Map<LearningJob, Arguments> jobs = new LinkedHashMap<>();
        for (String name : new LinkedHashSet<>(arguments.get(Options.ALGORITHMS))) {
            Arguments own = arguments
                    .with(Options.ALGORITHM, name)
                    .without(Options.REPORT)
                    .without(Options.SUMMARY)
                    .with(Options.PREDICTIONS, "/dev/null");
            try {
                Learners.spec(own);
            } catch (UsageException e) {
                String advice = String.valueOf(e.getMessage()).replaceFirst("--algorithm\\b", "--algorithms");
                if (arguments.has(Options.ALGORITHMS) || !name.equals("auto")) {
                    throw new UsageException(advice, e);
                }
                console.note("auto is left out, since it does not take these settings");
                continue;
            }
            if (jobs.isEmpty()) {
                jobs.put(runner.plan(own), own);
            } else {
                own = own.without(Options.REJECTED);
                jobs.put(jobs.keySet().iterator().next().onSameInput(own, console::note), own);
            }
        }
        if (jobs.isEmpty() || jobs.keySet().iterator().next().readsPipe()) {
            throw new UsageException("compare needs at least one algorithm, and a file that it can read several times");
        }
        List<Run> runs = new ArrayList<>();
        try (LocalCluster cluster = runner.start(jobs.keySet().iterator().next(), arguments)) {
            for (Map.Entry<LearningJob, Arguments> job : jobs.entrySet()) {
                runs.add(runner.execute(job.getKey(), job.getValue(), cluster));
                if (stop.isMade()) {
                    return stop.status();
                }
            }
            Run best = Tables.ranked(runs).get(0);
            if (best.totals().keys > 1 && !best.isGlobal() && takesGlobal(best.spec())) {
                Map.Entry<LearningJob, Arguments> winner =
                        List.copyOf(jobs.entrySet()).get(runs.indexOf(best));
                Arguments own = winner.getValue().without(Options.REJECTED).with(Options.GLOBAL, "true");
                runs.add(runner.execute(winner.getKey().onSameInput(own, console::note), own, cluster));
                if (stop.isMade()) {
                    return stop.status();
                }
            }
        }
        List<Run> ranked = Tables.ranked(runs);
        console.print(TextSummary.rejections(ranked.get(0)));
        RunCommand.checkUsable(ranked.get(0));
        System.out.println(TextTable.of(Tables.ranking(runs)));
        boolean wasAsked = runs.get(0).isGlobal();
        if (ranked.get(0).isGlobal() && !wasAsked) {
            console.note("the keys do best when they learn from each other: add --global");
        }
        if (arguments.has(Options.SUMMARY)) {
            WholeFiles.write(
                    arguments.get(Options.SUMMARY),
                    ranked.stream()
                            .filter(run -> run.isGlobal() == wasAsked)
                            .map(SummaryColumns::jsonLine)
                            .collect(Collectors.joining()));
        }
        if (arguments.has(Options.REPORT)) {
            WholeFiles.write(arguments.get(Options.REPORT), ReportPage.comparing(runs));
        }
        return 0;
    }

    private static boolean takesGlobal(LearnerSpec spec) {
        try {
            GlobalModel.check(spec);
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
