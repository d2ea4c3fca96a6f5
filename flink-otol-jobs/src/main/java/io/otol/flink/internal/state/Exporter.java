package io.otol.flink.internal.state;

import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.Weights;
import io.otol.core.part.ObjectCodec;
import io.otol.flink.record.ModelExport;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes a key's state an export. The field that is predicted and the rules of reading are null where the job does not know them. */
public record Exporter(
        LearnerSpec spec, @Nullable String target, @Nullable ReadingRules rules) implements Serializable {
    public ModelExport export(String key, KeyState state, @Nullable ObjectCodec objects, Backlog backlog) {
        Map<String, String> settings = new LinkedHashMap<>(spec.settings());
        if (target != null) {
            settings.put("target", target);
        }
        if (rules != null) {
            settings.put(ReadingRules.NAME, Integer.toString(rules.version()));
        }
        Model model = state.model(spec, key, objects);
        Weights weights = model.weights();
        Map<String, Double> lags = new LinkedHashMap<>();
        weights.byLag().forEach((lag, weight) -> lags.put(lag.toString(), weight));
        return new ModelExport(
                key,
                model.rounds(),
                settings,
                spec.structure(),
                weights.intercept(),
                weights.byName(),
                lags,
                state.classNames().toMap(),
                state.modelBytes(),
                BacklogCodec.write(backlog),
                weights.importance());
    }
}
