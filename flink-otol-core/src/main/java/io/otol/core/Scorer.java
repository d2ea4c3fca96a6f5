package io.otol.core;

import io.otol.core.internal.migrate.EarlierScores;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Extent;
import io.otol.core.internal.outcome.Scores.Sum;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** Adds up the outcomes of any events, such as those of all keys in a stretch of time. Scorers merge. Not safe for several threads. */
public final class Scorer {
    private static final String WARM = "warm ";
    private static final String BIN = "bin ";

    private final Scores all = new Scores(Extent.ALL);
    private final Scores warm = new Scores(Extent.SKILL);

    /** One that has seen no event. */
    public Scorer() {}

    /** Takes in one event. */
    public void add(Outcome outcome) {
        all.add(outcome.data);
        if (outcome.data.forecast.isWarm()) {
            warm.add(outcome.data);
        }
    }

    /** Takes in all the events of another, which stays as it is. */
    public void merge(Scorer more) {
        all.merge(more.all);
        warm.merge(more.warm);
    }

    /** The figures of its events. They move on as it takes in more. */
    public Skill skill() {
        return new Skill(all);
    }

    /** The same for the predictions that a key made once it had a label. It has no precision, recall or AUC. */
    public Skill warm() {
        return new Skill(warm);
    }

    /** The share of intervals that held their label; NaN if there were none. */
    public double coverage() {
        return all.coverage();
    }

    /** How many of its events flagged drift. */
    public long drifts() {
        return (long) all.get(Sum.DRIFTS);
    }

    /** The sum of {@link Outcome#regret()}. */
    public double dRegret() {
        return all.get(Sum.REGRET);
    }

    /** The sum of {@link Outcome#ogdRegret()}. */
    public double ogdRegret() {
        return all.get(Sum.OGD_REGRET);
    }

    /** Its events' D-C-Risk, against the best comparator that any of them offered. */
    public DcRisk dcRisk() {
        return DcRisk.of(all);
    }

    /** The sum of {@link Outcome#ogdRisk()}, where that is known. */
    public double ogdRisk() {
        return all.get(Sum.OGD_RISK);
    }

    /** All of it by name, to be stored. */
    public Map<String, Double> sums() {
        Map<String, Double> named = new LinkedHashMap<>();
        for (Sum sum : Sum.values()) {
            named.put(sum.name(), all.get(sum));
            named.put(WARM + sum.name(), warm.get(sum));
        }
        named.values().removeIf(value -> value == 0);
        all.forEachBin((bin, weight) -> named.put(BIN + bin, weight));
        return named;
    }

    /** Reads what {@link #sums()} gave, in this release or an earlier one. Other names are passed over. */
    public static Scorer of(Map<String, ?> sums) {
        Scorer scorer = new Scorer();
        if (!EarlierScores.readNamed(sums, scorer.all, scorer.warm)) {
            for (Sum sum : Sum.values()) {
                scorer.all.set(sum, numberIn(sums, sum.name()));
                scorer.warm.set(sum, numberIn(sums, WARM + sum.name()));
            }
            sums.keySet().stream()
                    .filter(name -> name.startsWith(BIN))
                    .forEach(name ->
                            scorer.all.addToBin(Integer.parseInt(name.substring(BIN.length())), numberIn(sums, name)));
        }
        return scorer;
    }

    /** JSON has an infinite sum as text. */
    private static double numberIn(Map<String, ?> sums, String name) {
        return Double.parseDouble(Objects.toString(sums.get(name), "0"));
    }
}
