package io.otol.flink.internal.output.report;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Alert;
import io.otol.core.ForecastSkill;
import io.otol.core.NaiveRule;
import io.otol.core.Skill;
import io.otol.flink.internal.digest.Incidents;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.digest.Trace;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The charts of a report. */
final class RunCharts {
    private static final String EVENTS = "events learned";
    private static final int MODEL = 0;
    private static final int OGD = 1;
    private static final int NAIVE = 2;
    private static final int FORECAST = 3;
    private static final int DRIFT = 4;
    private static final int INCIDENT = 1;
    private static final int QUANTILE = 1;
    private static final int BASELINE = 6;
    private static final int TRUTH = 7;

    /** The loss of a few events is mostly noise, so each point covers at least so many. */
    private static final int SMOOTHED_OVER = 30;

    /** Beside a forecast, the past is cut to so many points for each step, so that the fan has room. */
    private static final int PAST_PER_STEP = 3;

    private static final int LEAST_PAST = 40;

    /** More bands than this would add up to a solid colour. */
    private static final int MOST_BANDS = 5;

    private RunCharts() {}

    static Chart predictions(Run run, String key, Trace trace) {
        return predictions(
                run,
                trace.forecast.isEmpty() ? "Latest predictions" : "Latest predictions and the forecast",
                key,
                trace);
    }

    static Chart incident(Run run, String key, List<Trace.Point> points) {
        Trace trace = new Trace();
        trace.points = points;
        return predictions(run, "Latest incident", key, trace);
    }

    private static Chart predictions(Run run, String title, String key, Trace trace) {
        List<Trace.Point> ahead = trace.forecast;
        int shown = ahead.isEmpty() ? trace.points.size() : Math.max(LEAST_PAST, PAST_PER_STEP * ahead.size());
        List<Trace.Point> points = trace.points.subList(Math.max(0, trace.points.size() - shown), trace.points.size());
        boolean isDated = isDated(points);
        ToDoubleFunction<Trace.Point> place = point -> isDated ? requireNonNullElse(point.time(), 0L) : point.t();
        double[] t = each(points, place);
        double[] steps = each(ahead, place);
        double[] last = ahead.isEmpty() ? t : steps;
        Chart chart = new Chart(
                        title + (key.isEmpty() ? "" : " for " + Names.quote(key)),
                        isDated
                                ? DateTicks.span(t[0], last[last.length - 1])
                                : key.isEmpty() ? "event" : "event of this key")
                .dated(isDated)
                .line(run.classifies() ? "probability" : "prediction", MODEL, t, each(points, Trace.Point::predicted))
                .band(
                        Numbers.brief(100 * run.spec().coverage()) + "% interval",
                        MODEL,
                        t,
                        each(points, Trace.Point::lower),
                        each(points, Trace.Point::upper))
                .line("forecast", FORECAST, steps, each(ahead, Trace.Point::predicted))
                .band("", FORECAST, steps, each(ahead, Trace.Point::lower), each(ahead, Trace.Point::upper))
                .dots("actual", TRUTH, t, each(points, point -> run.classifies() ? Math.max(0, point.y()) : point.y()))
                .marks(
                        "drift",
                        DRIFT,
                        points.stream()
                                .filter(Trace.Point::drift)
                                .mapToDouble(place)
                                .toArray());
        return withFan(
                chart.spans("incident", INCIDENT, incidentEdges(run, key, points, t, isDated)), steps, trace.fan);
    }

    /** Where each begins and ends: those among the points, and the silences between or after them. */
    private static double[] incidentEdges(Run run, String key, List<Trace.Point> points, double[] x, boolean isDated) {
        DoubleStream.Builder edges = DoubleStream.builder();
        for (int from = 0, to = 0; from < x.length; from = ++to) {
            while (to < x.length && points.get(to).incident()) {
                to++;
            }
            if (to > from) {
                edges.add(x[from]).add(x[Math.min(to, x.length - 1)]);
            }
        }
        for (Incidents.Entry entry : run.digest().incidents.latest) {
            Long since = entry.since();
            if (isDated
                    && entry.key().equals(key)
                    && entry.kind().equals(Alert.Kind.SILENCE.toString())
                    && since != null
                    && since >= x[0]
                    && since <= x[x.length - 1]) {
                edges.add(since).add(Math.min(x[x.length - 1], requireNonNullElse(entry.until(), since)));
            }
        }
        return edges.build().toArray();
    }

    /** Bands between the outermost quantiles, then the next ones, and so on. A single quantile is a line. */
    private static Chart withFan(Chart chart, double[] steps, Map<String, double[]> fan) {
        List<Map.Entry<String, double[]>> levels = List.copyOf(fan.entrySet());
        for (int low = 0, high = levels.size() - 1; low <= high && low < MOST_BANDS; low++, high--) {
            Map.Entry<String, double[]> lower = levels.get(low);
            Map.Entry<String, double[]> upper = levels.get(high);
            if (levels.size() == 1) {
                chart.line("quantile " + lower.getKey(), QUANTILE, steps, lower.getValue());
            } else if (low < high) {
                chart.band(
                        low == 0 ? "quantiles " + lower.getKey() + " to " + upper.getKey() : "",
                        FORECAST,
                        steps,
                        lower.getValue(),
                        upper.getValue());
            }
        }
        return chart;
    }

    static Chart errorByStep(List<ForecastSkill.Figures> figures) {
        double[] steps = each(figures, ForecastSkill.Figures::step);
        return new Chart("Forecast error by step, in percent (WAPE)", "steps ahead")
                .line("seasonal naive", NAIVE, steps, each(figures, step -> 100 * step.naiveWape()))
                .line("forecast", FORECAST, steps, each(figures, step -> 100 * step.wape()));
    }

    /** Times that go back, or that mostly repeat, would draw a tangle. */
    private static boolean isDated(List<Trace.Point> points) {
        List<Long> times =
                points.stream().map(Trace.Point::time).filter(Objects::nonNull).toList();
        return times.size() == points.size()
                && 2 * times.stream().distinct().count() > times.size()
                && times.equals(times.stream().sorted().toList());
    }

    static Chart calibration(List<Skill.Band> bands) {
        double[] predicted = each(bands, Skill.Band::predicted);
        double[] observed = each(bands, Skill.Band::observed);
        double[] ends = {
            0,
            Math.max(
                    Arrays.stream(predicted).max().orElse(1),
                    Arrays.stream(observed).max().orElse(1))
        };
        return new Chart("Calibration", "predicted probability")
                .line("ideal", NAIVE, ends, ends)
                .line("share that was positive", MODEL, predicted, observed)
                .dots("", MODEL, predicted, observed);
    }

    static Chart loss(Run run) {
        List<Totals> stretches = stretches(run);
        double[] events = running(run, totals -> totals.learned());
        double[] model = smoothed(stretches, Skill::loss);
        double[] ogd = smoothed(stretches, Skill::ogdLoss);
        NaiveRule rule = run.judged().naive();
        double[] last = smoothed(stretches, warm -> warm.loss(rule));
        double[] baseline = smoothed(stretches, Skill::baselineLoss);
        return new Chart("Loss along the stream", EVENTS)
                .logarithmic(false, spansDecades(model, ogd, last, baseline))
                .line("your baseline", BASELINE, events, baseline)
                .line("naive: " + rule, NAIVE, events, last)
                .line("plain OGD", OGD, events, ogd)
                .line(run.learner(), MODEL, events, model)
                .marks(
                        "drift",
                        DRIFT,
                        IntStream.range(0, events.length)
                                .filter(i -> stretches.get(i).scorer.drifts() > 0)
                                .mapToDouble(i -> events[i])
                                .toArray());
    }

    static Chart regret(Run run) {
        double[] events = running(run, totals -> totals.learned());
        return new Chart("D-Regret", EVENTS)
                .line("plain OGD", OGD, events, running(run, totals -> totals.scorer.ogdRegret()))
                .line(run.learner(), MODEL, events, running(run, totals -> totals.scorer.dRegret()));
    }

    static Chart risk(Run run) {
        double[] events = running(run, totals -> totals.learned());
        Chart chart = new Chart(Tables.riskTitle(run.totals().scorer.dcRisk()), EVENTS);
        if (run.totals().scorer.dcRisk().isExact()) {
            chart.line("plain OGD", OGD, events, running(run, totals -> totals.scorer.ogdRisk()));
        }
        return chart.line(
                        run.learner(),
                        MODEL,
                        events,
                        running(run, totals -> totals.scorer.dcRisk().value()))
                .band(
                        "95% confidence sequence",
                        MODEL,
                        events,
                        running(run, totals -> totals.scorer.dcRisk().lower()),
                        running(run, totals -> totals.scorer.dcRisk().upper()));
    }

    static Chart comparison(List<Run> runs) {
        Chart chart = new Chart("Mean loss so far, after each key's first label", EVENTS);
        double[][] losses = runs.stream()
                .map(run -> running(
                        run,
                        totals -> totals.learned() < SMOOTHED_OVER
                                ? Double.NaN
                                : totals.scorer.warm().loss()))
                .toArray(double[][]::new);
        for (int i = 0; i < runs.size(); i++) {
            chart.line(runs.get(i).learner(), i, running(runs.get(i), totals -> totals.learned()), losses[i]);
        }
        return chart.logarithmic(false, spansDecades(losses));
    }

    private static boolean spansDecades(double[]... curves) {
        DoubleSummaryStatistics range = Arrays.stream(curves)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .summaryStatistics();
        return range.getMin() > 0 && range.getMax() > 10 * range.getMin();
    }

    /** After an empty one, so that every sum starts at 0. */
    private static List<Totals> stretches(Run run) {
        return Stream.concat(Stream.of(new Totals()), run.digest().stretches.stream())
                .toList();
    }

    private static double[] running(Run run, ToDoubleFunction<Totals> figure) {
        Totals soFar = new Totals();
        return each(stretches(run), stretch -> {
            soFar.add(stretch);
            return figure.applyAsDouble(soFar);
        });
    }

    private static double[] smoothed(List<Totals> stretches, ToDoubleFunction<Skill> mean) {
        return IntStream.range(0, stretches.size())
                .mapToDouble(last -> {
                    Totals window = new Totals();
                    Skill warm = window.scorer.warm();
                    for (int i = last; i > 0 && warm.events() < SMOOTHED_OVER; i--) {
                        window.add(stretches.get(i));
                    }
                    return warm.events() < SMOOTHED_OVER ? Double.NaN : mean.applyAsDouble(warm);
                })
                .toArray();
    }

    private static <T> double[] each(List<T> items, ToDoubleFunction<T> figure) {
        return items.stream().mapToDouble(figure).toArray();
    }
}
