package io.otol.flink.internal.digest;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.otol.core.ForecastSkill;
import io.otol.core.Outcome;
import io.otol.core.Outlook;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/** What a run's forecasts came to, over all keys. */
public final class ForecastTotals {
    private static final int NAMED = 5;

    /** The steps that were written, and those of them that had a plan. */
    public long steps;

    public long planned;

    /** How many keys ended before they could forecast, and the first few by name. */
    public long young;

    public TreeSet<String> youngKeys = new TreeSet<>();

    /** The same for keys that had been gone too long when the input ended. */
    public long gone;

    public TreeSet<String> goneKeys = new TreeSet<>();

    private ForecastSkill skill = new ForecastSkill();

    /** Of the forecasts that the models have scored along the way, and that were made as most of the written ones were. */
    public ForecastSkill skill() {
        return wereMostPlanned() ? skill.withPlans() : skill;
    }

    public boolean wereMostPlanned() {
        return planned > 0 && 2 * planned >= steps;
    }

    void checked(Outcome outcome) {
        skill.add(outcome);
    }

    @JsonProperty("backtest")
    byte[] storedSkill() {
        return skill.toBytes();
    }

    @JsonProperty("backtest")
    void restoreSkill(byte[] bytes) {
        skill = ForecastSkill.fromBytes(bytes);
    }

    public void made(List<Outlook> forecast) {
        steps += forecast.size();
        planned += forecast.stream().filter(Outlook::planned).count();
    }

    public void tooYoung(String key) {
        young++;
        name(youngKeys, key);
    }

    public void gone(String key) {
        gone++;
        name(goneKeys, key);
    }

    private static void name(NavigableSet<String> keys, String key) {
        keys.add(key);
        if (keys.size() > NAMED) {
            keys.pollLast();
        }
    }

    void add(ForecastTotals more) {
        steps += more.steps;
        planned += more.planned;
        young += more.young;
        more.youngKeys.forEach(key -> name(youngKeys, key));
        gone += more.gone;
        more.goneKeys.forEach(key -> name(goneKeys, key));
        skill.merge(more.skill);
    }
}
