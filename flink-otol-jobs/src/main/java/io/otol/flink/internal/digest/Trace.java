package io.otol.flink.internal.digest;

import io.otol.core.Outlook;
import io.otol.core.Weights;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The latest predictions of one key, and its largest weights. */
public final class Trace {
    private static final int POINTS = 100;
    private static final int WEIGHTS = 12;

    public List<Point> points = new ArrayList<>();
    public List<Weight> weights = new ArrayList<>();

    /** The start of the forecast that was made last. */
    public List<Point> forecast = List.of();

    /** @param predicted the probability, for classification */
    public record Point(long t, double y, double predicted, double lower, double upper, boolean drift) {}

    /** @param effect how far one standard deviation of the feature moves the score */
    public record Weight(String name, double weight, double effect) {}

    void add(Point point) {
        points.add(point);
        if (points.size() >= 2 * POINTS) {
            trim();
        }
    }

    void add(Trace more) {
        points.addAll(more.points);
        trim();
        weights = more.weights.isEmpty() ? weights : more.weights;
        forecast = more.forecast.isEmpty() ? forecast : more.forecast;
    }

    void keepForecast(List<Outlook> outlooks, long t) {
        forecast = outlooks.stream()
                .limit(2 * POINTS)
                .map(step ->
                        new Point(t + step.step(), Double.NaN, step.prediction(), step.lower(), step.upper(), false))
                .toList();
    }

    void keepLargest(Weights all) {
        weights = all.effects().entrySet().stream()
                .sorted(Comparator.comparingDouble(effect -> -Math.abs(effect.getValue())))
                .limit(WEIGHTS)
                .map(effect ->
                        new Weight(effect.getKey(), all.byName().getOrDefault(effect.getKey(), 0.0), effect.getValue()))
                .toList();
    }

    long lastRound() {
        return points.isEmpty() ? 0 : points.get(points.size() - 1).t;
    }

    private void trim() {
        points.subList(0, Math.max(0, points.size() - POINTS)).clear();
    }
}
