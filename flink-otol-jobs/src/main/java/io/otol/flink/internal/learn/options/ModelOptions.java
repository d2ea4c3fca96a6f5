package io.otol.flink.internal.learn.options;

import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.record.ModelExport;
import java.io.Serializable;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a key's model comes from, and when it is given up.
 *
 * @param meaning settings beyond the learner's that give the models their meaning, such as the target's name
 * @param ttl of an idle key; zero for ever
 * @param startsAfresh whether stored models that do not fit the settings are discarded
 */
public record ModelOptions(
        Map<String, String> meaning,
        List<ModelExport> warmStart,
        @Nullable ModelExport prior,
        Duration ttl,
        boolean startsAfresh)
        implements Serializable {
    static final ModelOptions DEFAULT = new ModelOptions(Map.of(), List.of(), null, Duration.ZERO, false);

    public ModelOptions {
        meaning = Collections.unmodifiableMap(new LinkedHashMap<>(meaning));
        warmStart = GroupExports.latest(warmStart);
    }
}
