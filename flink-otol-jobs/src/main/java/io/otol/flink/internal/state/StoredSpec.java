package io.otol.flink.internal.state;

import io.otol.core.LearnerSpec;
import io.otol.core.internal.settings.Setting;
import io.otol.flink.internal.migrate.KeySpelling;
import java.util.Map;
import java.util.Set;

/** Builds a learner's spec again from the settings that were stored with its models. It needs no Flink. */
public final class StoredSpec {
    /** An export lists the first two among its settings, and they are not the learner's. Weights need no calendar, whose file may be gone. */
    private static final Set<String> LEFT_OUT = Set.of(
            "target",
            KeySpelling.STORED_NAME,
            Setting.HOLIDAYS.option(),
            GroupExports.GROUPING,
            GroupExports.GROUP,
            GroupExports.IS_GLOBAL);

    private StoredSpec() {}

    /** @throws IllegalArgumentException if the learner has parts that settings cannot describe */
    public static LearnerSpec of(Map<String, String> given, Map<String, String> structure) {
        LearnerSpec.Builder builder = LearnerSpec.builder();
        given.entrySet().stream()
                .filter(setting -> !LEFT_OUT.contains(setting.getKey()))
                .forEach(setting -> builder.set(setting.getKey(), setting.getValue()));
        LearnerSpec spec = builder.build();
        if (!structure.entrySet().containsAll(spec.structure().entrySet())) {
            throw new IllegalArgumentException("the stored settings describe another learner");
        }
        return spec;
    }
}
