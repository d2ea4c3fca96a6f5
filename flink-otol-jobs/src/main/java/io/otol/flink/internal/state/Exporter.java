package io.otol.flink.internal.state;

import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.Weights;
import io.otol.flink.record.ModelExport;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes a key's state an export. The field that is predicted is null where the job does not know it. */
public record Exporter(
        LearnerSpec spec, @Nullable String target, @Nullable String grouping) implements Serializable {
    /** @param group counts only in a job with global models */
    private Map<String, String> settings(String group) {
        Map<String, String> settings = new LinkedHashMap<>(spec.settings());
        if (target != null) {
            settings.put("target", target);
        }
        if (grouping != null) {
            settings.put(GroupExports.GROUPING, grouping);
            settings.put(GroupExports.GROUP, group);
        }
        return settings;
    }

    /** @param beforeBacklog its bytes before a backtest's last labels were released; else empty */
    public ModelExport export(String group, GroupState state, byte[] beforeBacklog) {
        Map<String, String> settings = settings(group);
        settings.put(GroupExports.IS_GLOBAL, "true");
        GlobalModel model = state.model(spec);
        return new ModelExport(
                GroupExports.keyOf(group),
                model.rounds(),
                settings,
                spec.structure(),
                0,
                Map.of(),
                Map.of(),
                Map.of(),
                model.toBytes(),
                beforeBacklog,
                model.importance(),
                null,
                List.of());
    }

    public ModelExport export(Key key, String group, ModelStore models, Backlog backlog) {
        Model model = models.read(key);
        Weights weights = model.weights();
        Map<String, Double> lags = new LinkedHashMap<>();
        weights.byLag().forEach((lag, weight) -> lags.put(lag.toString(), weight));
        return new ModelExport(
                key.name(),
                model.rounds(),
                settings(group),
                spec.structure(),
                weights.intercept(),
                weights.byName(),
                lags,
                key.state().classNames().toMap(),
                models.bytes(key),
                BacklogCodec.write(backlog),
                weights.importance(),
                model.lastTime().stream().boxed().findAny().orElse(null),
                weights.leftOut());
    }
}
