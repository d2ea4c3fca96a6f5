package io.otol.flink.internal.output.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.record.KeyForecast;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Records as the rows of a table (RFC 4180) that is safe to open in a spreadsheet. */
final class CsvLine<T> implements LineEncoder<T> {
    static final String KEY_FIELDS = "keyFields";

    private static final Set<String> OF_CLASSES = Set.of(
            "probability",
            "label",
            "probabilities",
            "logLoss",
            "recentLogLoss",
            "accuracy",
            "recentAccuracy",
            "precision",
            "recall",
            "auc");
    private static final Set<String> OF_NUMBERS =
            Set.of("lower", "upper", "r2", "mae", "recentMae", "rmse", "recentRmse", "coverage");

    private static final Set<String> OF_NUMBER_FORECASTS = Set.of("sum", "forecast");

    /** What a spreadsheet would run, or might once it has trimmed the cell. */
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|[\\s\\u00a0]*[-=+@＝＋－＠]");

    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]|^ | $");
    /** Of a computed number. More would only be noise to a reader. */
    private static final int DIGITS = 7;

    /** That on which clocks go forward. */
    private static final long SHORTEST_DAY = Duration.ofHours(23).toMillis();

    private static final ObjectMapper JSON = new ObjectMapper();

    private final Map<String, Function<T, String>> cells = new LinkedHashMap<>();
    private final Set<String> ownNames;
    private final OutputForm form;

    CsvLine(List<Column<T>> columns, OutputForm form) {
        this.form = form;
        ownNames = columns.stream().map(Column::name).collect(Collectors.toSet());
        columns.forEach(column -> add("", column, record -> record));
    }

    /** A row's members each get a column, and so does each quantile. A list of rows, and what never applies to the job, is left out. */
    private void add(String prefix, Column<?> column, Function<T, @Nullable Object> owner) {
        Function<T, @Nullable Object> value = record -> {
            Object found = owner.apply(record);
            return found == null ? null : column.get(found);
        };
        if (column.type() == Column.Type.ROW_LIST
                || (column.name().equals("forecast") && !form.forecasts())
                || (column.name().equals(Column.ANOMALY) && !form.alerts())
                || (form.task() != Task.REGRESSION && OF_NUMBER_FORECASTS.contains(column.name()))) {
            return;
        }
        if (column.name().equals(Column.QUANTILES)) {
            form.quantiles()
                    .forEach(level -> cells.put(
                            prefix + column.name() + "." + level,
                            record -> value.apply(record) instanceof Map<?, ?> found
                                    ? cell(column, found.get(level), record)
                                    : ""));
        } else if (column.type() == Column.Type.ROW) {
            column.members().forEach(member -> add(prefix + column.name() + ".", member, value));
        } else if (column.name().equals(KEY_FIELDS)) {
            addEach(
                    column,
                    form.keyFields().names().equals(List.of("key"))
                            ? List.of()
                            : form.keyFields().names(),
                    value,
                    CsvLine::text);
        } else if (column.type() == Column.Type.JSON_MAP) {
            addEach(column, form.kept(), value, CsvLine::ofJson);
        } else if (prefix.equals("dcRisk.")
                || !(form.task() == Task.REGRESSION ? OF_CLASSES : OF_NUMBERS).contains(column.name())) {
            cells.put(prefix + column.name(), record -> cell(column, value.apply(record), record));
        }
    }

    /** The user's fields go by their own names, unless those are taken. */
    private void addEach(
            Column<?> map, List<String> names, Function<T, @Nullable Object> entries, UnaryOperator<String> cell) {
        for (String name : names) {
            cells.put(
                    ownNames.contains(name) || cells.containsKey(name) ? map.name() + "." + name : name,
                    record ->
                            entries.apply(record) instanceof Map<?, ?> found && found.get(name) instanceof String value
                                    ? cell.apply(value)
                                    : "");
        }
    }

    @Override
    public byte[] header() {
        return cells.keySet().stream()
                .map(CsvLine::text)
                .collect(Collectors.joining(","))
                .getBytes(UTF_8);
    }

    @Override
    public byte[] line(T record) {
        StringJoiner row = new StringJoiner(",");
        cells.values().forEach(cell -> row.add(cell.apply(record)));
        return row.toString().getBytes(UTF_8);
    }

    private String cell(Column<?> column, @Nullable Object value, T record) {
        if (value == null) {
            return "";
        }
        if (value instanceof Double number) {
            return column.name().equals("y") && !form.isBucketed() ? number.toString() : rounded(number);
        }
        return switch (column.type()) {
            case INT, COUNT, FLAG -> value.toString();
            case TIME ->
                time(
                        (long) value,
                        form.isDaily()
                                || (record instanceof KeyForecast step
                                        && step.time() - step.from() >= SHORTEST_DAY * step.step()));
            case TEXT, LABEL -> text(value.toString());
            default -> text(JSON.valueToTree(value).toString());
        };
    }

    private static String rounded(double number) {
        BigDecimal exact = BigDecimal.valueOf(number);
        BigDecimal rounded = exact.round(
                        new MathContext(Math.max(DIGITS, exact.precision() - exact.scale()), RoundingMode.HALF_EVEN))
                .stripTrailingZeros();
        return rounded.scale() < 0 ? rounded.toPlainString() : rounded.toString();
    }

    private String time(long millis, boolean isDaily) {
        ZonedDateTime time = Instant.ofEpochMilli(millis).atZone(form.zone());
        return isDaily && time.equals(time.toLocalDate().atStartOfDay(form.zone()))
                ? time.toLocalDate().toString()
                : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time);
    }

    private static String ofJson(String json) {
        try {
            JsonNode value = JSON.readTree(json);
            return value.isNull() ? "" : text(value.isTextual() ? value.asText() : json);
        } catch (IOException e) {
            return text(json);
        }
    }

    /** An apostrophe in front makes a spreadsheet take it as text. */
    private static String text(String text) {
        String safe = FORMULA.matcher(text).lookingAt() && !NUMBER.matcher(text).matches() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }
}
