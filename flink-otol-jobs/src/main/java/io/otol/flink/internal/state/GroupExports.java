package io.otol.flink.internal.state;

import io.otol.flink.record.ModelExport;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How an export's settings tell a global model from a key's, and say whose group either is. */
public final class GroupExports {
    /** Also the name in a job's stored structure. */
    public static final String GROUPING = "global";

    public static final String GROUP = "global-group";
    static final String IS_GLOBAL = "global-model";

    /** Whose model an export is. A key may be spelt like a global model's, so the key alone does not tell. */
    public record Owner(String key, boolean isGlobal) {}

    private GroupExports() {}

    public static Owner ownerOf(ModelExport export) {
        return new Owner(export.key(), isGlobal(export));
    }

    /** The last export of each owner. */
    public static List<ModelExport> latest(Collection<ModelExport> exports) {
        Map<Owner, ModelExport> latest = new LinkedHashMap<>();
        exports.forEach(export -> latest.put(ownerOf(export), export));
        return List.copyOf(latest.values());
    }

    public static boolean isGlobal(ModelExport export) {
        return export.settings().containsKey(IS_GLOBAL);
    }

    /** Null unless it was made under this grouping. */
    public static @Nullable String groupOf(ModelExport export, @Nullable String grouping) {
        return Objects.equals(grouping, export.settings().get(GROUPING))
                ? export.settings().get(GROUP)
                : null;
    }

    /** What stands for a global model's key. */
    public static String keyOf(String group) {
        return group.isEmpty() ? "(global)" : "(global " + group + ")";
    }
}
