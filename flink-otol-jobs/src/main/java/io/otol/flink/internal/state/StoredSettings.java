package io.otol.flink.internal.state;

import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.TEXTS;

import io.otol.flink.internal.serial.Components;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a checkpoint was made with.
 *
 * @param given enough to build the spec again, unless it has parts of the user's own
 * @param structure those that must stay the same for the models to carry on
 */
public record StoredSettings(Map<String, String> given, Map<String, String> structure, long ttlMillis) {

    /** Names the first setting that differs, or is null if none does. */
    public static @Nullable String difference(Map<String, String> stored, Map<String, String> wanted) {
        Set<String> names = new LinkedHashSet<>(wanted.keySet());
        names.addAll(stored.keySet());
        for (String name : names) {
            if (!Objects.equals(stored.get(name), wanted.get(name))) {
                return "--" + name + " was " + stored.getOrDefault(name, "not set") + " and is now "
                        + wanted.getOrDefault(name, "not set");
            }
        }
        return null;
    }

    /** Checkpoints name this class. */
    public static final class Codec extends Components<StoredSettings> {
        public Codec() {
            super(StoredSettings.class, TEXTS, TEXTS, LONG);
        }
    }
}
