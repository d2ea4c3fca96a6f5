package io.otol.flink.internal.migrate;

import java.util.Map;

/** Classes that stored state names, and that have moved since. */
public final class EarlierClasses {
    private static final Map<String, String> MOVED = Map.of(
            "io.otol.core.Setting",
            "io.otol.core.internal.settings.Setting",
            "io.otol.flink.internal.state.KeyState$Codec",
            "io.otol.flink.internal.state.KeyStateCodec");

    private EarlierClasses() {}

    public static String nameToday(String stored) {
        return MOVED.getOrDefault(stored, stored);
    }
}
