package io.otol.flink.internal.channel;

import static io.otol.flink.internal.channel.Column.count;
import static io.otol.flink.internal.channel.Column.key;
import static io.otol.flink.internal.channel.Column.number;
import static io.otol.flink.internal.channel.Column.text;

import io.otol.core.ForecastSkill;
import io.otol.core.Metrics;
import io.otol.core.Outcome;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.KeyMetrics;
import java.util.List;
import java.util.stream.Stream;

final class MetricsChannel extends Channel<KeyMetrics> {
    private static final long serialVersionUID = 1L;

    private static final List<Column<Metrics>> FIGURES = Stream.of(
                    List.of(
                            count("t", Metrics::t),
                            number("avgLoss", Metrics::avgLoss),
                            number("recentLoss", Metrics::recentLoss),
                            number("ogdLoss", Metrics::ogdLoss),
                            number("lastLabelLoss", Metrics::lastLabelLoss)),
                    Column.allWithin(Metrics::skill, ScoreColumns.SKILL),
                    List.of(
                            ScoreColumns.warm(Metrics::warm),
                            Column.<Metrics, ForecastSkill>row(
                                    "forecast",
                                    metrics -> metrics.forecast().isEmpty() ? null : metrics.forecast(),
                                    ScoreColumns.FORECAST_AND_SUM),
                            number("mae", Metrics::mae),
                            number("recentMae", Metrics::recentMae),
                            number("rmse", Metrics::rmse),
                            number("recentRmse", Metrics::recentRmse),
                            number("coverage", Metrics::coverage),
                            number("logLoss", Metrics::logLoss),
                            number("recentLogLoss", Metrics::recentLogLoss),
                            number("accuracy", Metrics::accuracy),
                            number("recentAccuracy", Metrics::recentAccuracy),
                            number("dRegret", Metrics::dRegret),
                            text("dRegretKind", Metrics::regretKind),
                            number("regretBound", Metrics::regretBound),
                            text("brokenAssumption", Metrics::brokenAssumption),
                            ScoreColumns.risk(Metrics::dcRisk),
                            number("pathLength", Metrics::pathLength),
                            number("squaredPathLength", Metrics::squaredPathLength),
                            count("reflections", Metrics::reflections)))
            .flatMap(List::stream)
            .toList();

    MetricsChannel() {
        super(
                "metrics",
                "Each key's running loss, D-Regret and D-C-Risk.",
                KeyMetrics.class,
                Stream.of(
                                List.of(key(KeyMetrics::key)),
                                Column.allWithin(KeyMetrics::metrics, FIGURES),
                                List.of(
                                        Column.of("drift", Column.Type.FLAG, KeyMetrics::drift)
                                                .unless(false),
                                        count("drifts", Metrics::drifts).within(KeyMetrics::metrics),
                                        count("lastDrift", Metrics::lastDrift)
                                                .unless(0L)
                                                .within(KeyMetrics::metrics),
                                        count("pending", KeyMetrics::pending).unless(0L),
                                        count("expired", KeyMetrics::expired).unless(0L)))
                        .flatMap(List::stream)
                        .toList());
    }

    @Override
    public List<KeyMetrics> report(KeyView key, boolean isDue) {
        KeyState state = key.state();
        Outcome outcome = key.outcome();
        boolean drift = outcome != null && outcome.drift();
        return (outcome == null ? !state.reports.isCurrent(key.model().rounds()) : isDue || drift)
                ? List.of(new KeyMetrics(
                        key.key(),
                        key.takeMetrics(),
                        drift,
                        state.pending.waiting() + state.delayed.size(),
                        state.pending.expired()))
                : List.of();
    }
}
