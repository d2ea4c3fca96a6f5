package io.otol.flink.internal.output.report;

import static io.otol.flink.internal.channel.Column.count;
import static io.otol.flink.internal.channel.Column.number;
import static io.otol.flink.internal.channel.Column.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.NaiveRule;
import io.otol.core.Scorer;
import io.otol.core.Skill;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.channel.ScoreColumns;
import io.otol.flink.internal.digest.ForecastTotals;
import io.otol.flink.internal.digest.Incidents;
import io.otol.flink.internal.digest.Verdict;
import io.otol.flink.internal.output.encode.JsonLine;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The fields of {@code --summary}. */
public final class SummaryColumns {
    private static final List<Column<ForecastTotals>> FORECAST = Stream.concat(
                    Stream.<Column<ForecastTotals>>of(
                            count("steps", totals -> totals.steps),
                            count("plannedSteps", totals -> totals.planned),
                            count("keysTooYoung", totals -> totals.young),
                            count("keysGone", totals -> totals.gone)),
                    Column.allWithin(ForecastTotals::skill, ScoreColumns.FORECAST_AND_SUM).stream())
            .toList();

    private SummaryColumns() {}

    public static String jsonLine(Run run) {
        return new String(new JsonLine().of(run, of(run.spec().task())), UTF_8) + "\n";
    }

    private static List<Column<Run>> of(Task task) {
        return Stream.<List<Column<Run>>>of(
                        List.of(
                                text("algorithm", Run::learner),
                                count("events", run -> run.totals().events),
                                count("learned", run -> run.totals().learned()),
                                count("rejected", run -> run.digest().rejected.count),
                                count("repeated", run -> run.totals().repeated),
                                count("restated", run -> run.totals().restated),
                                count("keys", run -> run.totals().keys),
                                count("lateLabels", run -> run.totals().lateLabels),
                                count("expired", run -> run.totals().expired),
                                count("drifts", run -> scorer(run).drifts()),
                                mean("avgLoss", Skill::loss),
                                mean("ogdLoss", Skill::ogdLoss),
                                mean("lastLabelLoss", skill -> skill.loss(NaiveRule.LAST_LABEL))),
                        Column.allWithin(run -> scorer(run).skill(), ScoreColumns.SKILL),
                        List.of(
                                ScoreColumns.warm(run -> scorer(run).warm()),
                                Column.<Run, ForecastTotals>row(
                                        "forecast",
                                        run -> run.spec().forecastSteps() == 0 ? null : run.digest().forecasts,
                                        FORECAST),
                                Column.<Run, Incidents>row(
                                        "alerts",
                                        run -> run.spec().alertsOn().isEmpty() ? null : run.digest().incidents,
                                        List.of(
                                                count("opened", Incidents::count),
                                                count("open", incidents -> incidents.open))),
                                text("verdict", run -> run.digest().verdict().toString()),
                                text(
                                        "baselineVerdict",
                                        run -> run.digest()
                                                .baselineVerdict()
                                                .map(Verdict::toString)
                                                .orElse(null)),
                                count("keysBetter", run -> run.digest().ratios.better()),
                                count("keysWorse", run -> run.digest().ratios.worse()),
                                number("dRegret", run -> scorer(run).dRegret()),
                                number("ogdDRegret", run -> scorer(run).ogdRegret()),
                                ScoreColumns.risk(run -> scorer(run).dcRisk())),
                        task == Task.REGRESSION
                                ? List.of(
                                        mean("mae", Skill::mae),
                                        mean("rmse", Skill::rmse),
                                        number("coverage", run -> scorer(run).coverage()))
                                : List.of(mean("logLoss", Skill::logLoss), mean("accuracy", Skill::accuracy)))
                .flatMap(List::stream)
                .toList();
    }

    private static Column<Run> mean(String name, ToDoubleFunction<Skill> figure) {
        return number(name, run -> figure.applyAsDouble(scorer(run).skill()));
    }

    private static Scorer scorer(Run run) {
        return run.totals().scorer;
    }
}
