package io.otol.flink.internal.job.option;

import io.otol.core.internal.settings.Setting;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One option.
 *
 * @param valueName what stands for its value in help; empty for a flag
 * @param fallback its default as it would be typed; null if it has none, or one that depends on other options
 * @param defaultText its default in words; empty if it has none
 * @param parser throws {@link IllegalArgumentException} for a wrong value
 */
public record Option<T>(
        String name,
        String valueName,
        @Nullable String fallback,
        String defaultText,
        String help,
        Function<String, T> parser) {
    static <T> Option<T> of(String name, String valueName, String help, Function<String, T> parser) {
        return new Option<>(name, valueName, null, "", help, parser);
    }

    public static Option<Boolean> flag(String name, String help) {
        return new Option<>(
                name,
                "",
                "false",
                "",
                help,
                text -> Parsers.choice("true", "false").apply(text).equals("true"));
    }

    static Option<String> of(Setting setting) {
        return new Option<>(
                setting.option(),
                setting.valueName(),
                null,
                setting.defaultText(),
                setting.help(),
                text -> setting.valueName().contains(",") ? String.join(",", Parsers.list(text)) : text);
    }

    Option<T> orElse(String value) {
        return new Option<>(name, valueName, value, value, help, parser);
    }

    Option<T> orElseInWords(String words) {
        return new Option<>(name, valueName, null, words, help, parser);
    }

    public Option<T> withHelp(String other) {
        return new Option<>(name, valueName, fallback, defaultText, other, parser);
    }

    public String flag() {
        return (name.length() == 1 ? "-" : "--") + name;
    }

    public boolean isFlag() {
        return valueName.isEmpty();
    }

    /** Whether several uses add up. Of any other option, the last counts. */
    public boolean isList() {
        return valueName.contains(",");
    }

    public String description() {
        return help + (defaultText.isEmpty() ? "" : " Default: " + defaultText + ".");
    }
}
