package io.otol.flink.internal.job.option;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.csv.Cells;
import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.learn.options.LabelOptions;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.Times;
import io.otol.flink.record.Aggregate;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.util.TimeUtils;

/** The checks of options' values. */
final class Parsers {
    private Parsers() {}

    static String text(String text) {
        if (text.isBlank()) {
            throw new IllegalArgumentException("it needs a value");
        }
        return text;
    }

    static Function<String, String> choice(String... choices) {
        return text -> Arrays.stream(choices)
                .filter(text.strip()::equalsIgnoreCase)
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException(
                        Names.quote(text) + " is not one of " + String.join(", ", choices)));
    }

    static Function<String, Long> whole(long least, long most) {
        return text -> {
            double value = Numbers.parse(text.strip().replace("_", ""), false);
            if (!(value >= least && value <= most && value == Math.rint(value))) {
                throw new IllegalArgumentException(Names.quote(text) + " is not a whole number from " + least
                        + (most < Long.MAX_VALUE ? " to " + most : " up"));
            }
            return (long) value;
        };
    }

    /** A name with a comma in it is quoted, as in CSV. */
    static List<String> list(String text) {
        return new Cells(",").split(text);
    }

    static List<String> names(String text) {
        return list(text(text)).stream().filter(name -> !name.isEmpty()).toList();
    }

    static Duration duration(String text) {
        try {
            Duration duration = TimeUtils.parseDuration(text);
            if (!duration.isNegative()
                    && duration.toDays() < 365_000
                    && (duration.isZero()
                            || (duration.toMillis() > 0 && !text.strip().matches("\\d+")))) {
                return duration;
            }
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw notADuration(text);
        }
        throw notADuration(text);
    }

    static BucketWidth bucketWidth(String text) {
        Matcher calendar = Pattern.compile("(?i)(\\d{1,3}) ?(?:(w|weeks?)|(mo|months?)|(q|quarters?)|y|years?)")
                .matcher(text.strip());
        if (!calendar.matches()) {
            return new BucketWidth(duration(text).toMillis(), 0);
        }
        int count = Integer.parseInt(calendar.group(1));
        return calendar.group(2) != null
                ? new BucketWidth(Duration.ofDays(7L * count).toMillis(), 0)
                : new BucketWidth(0, count * (calendar.group(3) != null ? 1 : calendar.group(4) != null ? 3 : 12));
    }

    static List<Aggregate> aggregates(String text) {
        return list(text(text)).stream().map(Aggregate::new).toList();
    }

    static Duration positiveDuration(String text) {
        if (duration(text).isZero()) {
            throw new IllegalArgumentException("it must be longer than 0");
        }
        return duration(text);
    }

    static Duration delay(String text) {
        Duration delay = positiveDuration(text);
        if (delay.compareTo(LabelOptions.LONGEST_DELAY) > 0) {
            throw new IllegalArgumentException("it must be at most " + LabelOptions.LONGEST_DELAY.toDays() + "d");
        }
        return delay;
    }

    private static IllegalArgumentException notADuration(String text) {
        return new IllegalArgumentException(
                Names.quote(text) + " is not a duration with a unit, such as 500ms, 30s, 15min, 2h or 7d");
    }

    static Path path(String text) {
        return Path.of(Location.withoutScheme(text(text)));
    }

    static String delimiter(String text) {
        String delimiter = Map.of("tab", "\t", "\\t", "\t", "comma", ",", "semicolon", ";", "space", " ")
                .getOrDefault(text, text);
        if (!delimiter.matches("[\\t -~&&[^\"]]")) {
            throw new IllegalArgumentException("it must be one ASCII character other than a quote, or tab");
        }
        return delimiter;
    }

    static String encoding(String text) {
        try {
            return Charset.forName(text).name();
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    Names.quote(text) + " is no encoding that Java knows, such as UTF-8 or windows-1250", e);
        }
    }

    static String timeFormat(String pattern) {
        Times.checkPattern(text(pattern));
        return pattern;
    }

    static OffsetsInitializer start(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "earliest" -> OffsetsInitializer.earliest();
            case "latest" -> OffsetsInitializer.latest();
            case "committed" -> committed();
            default -> {
                if (!text.matches("\\d.*")) {
                    throw new IllegalArgumentException(
                            Names.quote(text) + " is not earliest, latest, committed or a time");
                }
                yield OffsetsInitializer.timestamp(
                        new Times(null, ZoneOffset.UTC).parse(text).millis());
            }
        };
    }

    @SuppressWarnings("deprecation") // The connector still asks for this type.
    private static OffsetsInitializer committed() {
        return OffsetsInitializer.committedOffsets(org.apache.kafka.clients.consumer.OffsetResetStrategy.EARLIEST);
    }
}
