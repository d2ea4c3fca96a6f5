package io.otol.flink.internal.job.option;

import io.otol.flink.internal.text.UsageException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The values that were given, by option. Immutable. Each getter throws {@link UsageException} for a wrong one. */
public final class Arguments {
    public static final Arguments NONE = new Arguments(Map.of());

    private final Map<String, List<String>> given;

    private Arguments(Map<String, List<String>> given) {
        this.given = given;
    }

    /** Replaces the option's values. Flink's settings add up instead. */
    public Arguments with(Option<?> option, List<String> values) {
        Map<String, List<String>> more = new LinkedHashMap<>(given);
        more.put(
                option.name(),
                option.equals(Options.FLINK)
                        ? Stream.concat(all(option).stream(), values.stream()).toList()
                        : values);
        return new Arguments(more);
    }

    public Arguments with(Option<?> option, String value) {
        return with(option, List.of(value));
    }

    public Arguments without(Option<?> option) {
        Map<String, List<String>> fewer = new LinkedHashMap<>(given);
        fewer.remove(option.name());
        return new Arguments(fewer);
    }

    /** Whether it was given; a default does not count. */
    public boolean has(Option<?> option) {
        return given.containsKey(option.name());
    }

    public List<String> all(Option<?> option) {
        return given.getOrDefault(option.name(), List.of());
    }

    /** The value given, or else the default. */
    public <T> Optional<T> find(Option<T> option) {
        List<String> values = all(option);
        String text = values.isEmpty()
                ? option.fallback()
                : option.isList() ? String.join(",", values) : values.get(values.size() - 1);
        try {
            return Optional.ofNullable(text).map(option.parser());
        } catch (IllegalArgumentException e) {
            throw new UsageException(option.flag() + ": " + e.getMessage(), e);
        }
    }

    public <T> T get(Option<T> option) {
        return find(option)
                .orElseThrow(() ->
                        new UsageException(option.flag() + " " + option.valueName() + " is missing. " + option.help()));
    }

    /** Refuses an option that would have no effect. */
    public void needs(Option<?> option, boolean condition, String what) {
        if (has(option) && !condition) {
            throw new UsageException(option.flag() + " needs " + what);
        }
    }
}
