package io.otol.flink.internal.sql;

import io.otol.core.ForecastSkill;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.internal.settings.Setting;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.channel.Column;
import io.otol.flink.internal.channel.ScoreColumns;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the function says of one row. Its columns are part of the interface: add at the end, but never rename. */
final class ResultRow {
    /** The channels that have no place among the fixed columns. Each adds a list of its records, if its option is set. */
    static final List<Channel<?>> OPTIONAL = Channels.ALL.stream()
            .filter(channel -> !List.of(
                            Channels.PREDICTIONS,
                            Channels.METRICS,
                            Channels.REJECTED,
                            Channels.MODELS,
                            Channels.FORECASTS)
                    .contains(channel))
            .toList();

    private static List<Column<ResultRow>> fixed(List<Column<KeyForecast>> ofForecast) {
        return Stream.<List<Column<ResultRow>>>of(
                        Column.allWithin(
                                row -> row.prediction,
                                Channels.PREDICTIONS.columns(
                                        "t", "prediction", "probability", "label", "probabilities", "lower", "upper")),
                        List.of(
                                Column.number("loss", ResultRow::loss),
                                Column.number("dRegret", Model::dRegret).within(row -> row.model),
                                Column.number("dcRisk", Model::dcRiskValue).within(row -> row.model),
                                Column.of("drift", Column.Type.FLAG, row -> row.drift),
                                Column.text("rejected", row -> row.rejected),
                                listOf(Channels.FORECASTS, ofForecast),
                                Column.of("expired", Column.Type.COUNT, row -> row.expired),
                                Column.of(
                                        "dropped",
                                        Column.Type.TEXT_LIST,
                                        row -> row.dropped.isEmpty() ? null : row.dropped)))
                .flatMap(List::stream)
                .toList();
    }

    private final Map<Channel<?>, List<Object>> lists = new HashMap<>();

    /** Why earlier rows were given up while this one was handled. */
    private final List<String> dropped = new ArrayList<>();

    private @Nullable Prediction prediction;
    private @Nullable String rejected;

    /** The reason of the last rejection since the row's own turn began. */
    private @Nullable String lastReason;

    private double lastLoss = Double.NaN;
    private boolean drift;

    // Null for a rejected row, and where its key has no model yet.
    private @Nullable Model model;
    private @Nullable Long expired;

    /** A call with none of the options that came with quantiles keeps the columns that it had before them. */
    static List<Column<ResultRow>> columns(LearnerSpec spec, Set<Channel<?>> wanted) {
        boolean isExtended = Stream.of(Setting.QUANTILES, Setting.HOLIDAYS, Setting.BOUNDS)
                .anyMatch(setting -> spec.settings().containsKey(setting.option()));
        List<Column<KeyForecast>> ofForecast =
                new ArrayList<>(Channels.FORECASTS.columns("step", "ts", "prediction", "lower", "upper"));
        List<Column<ResultRow>> more = new ArrayList<>();
        if (isExtended) {
            ofForecast.addAll(Channels.FORECASTS.columns(Column.QUANTILES, "sum", "planned"));
            more.addAll(Column.allWithin(row -> row.prediction, Channels.PREDICTIONS.columns(Column.QUANTILES)));
            more.add(Column.<ResultRow, ForecastSkill>row("backtest", ResultRow::backtest, ScoreColumns.FORECAST));
        }
        if (wanted.contains(Channels.ALERTS)) {
            more.addAll(Column.allWithin(row -> row.prediction, Channels.PREDICTIONS.columns(Column.ANOMALY)));
        }
        Stream<Column<ResultRow>> optional = OPTIONAL.stream()
                .filter(wanted::contains)
                .map(channel -> listOf(
                        channel,
                        channel.columns().stream()
                                .filter(column -> !column.name().equals("key"))
                                .toList()));
        return Stream.of(fixed(ofForecast).stream(), more.stream(), optional)
                .flatMap(Function.identity())
                .toList();
    }

    /** Only beside a forecast, since it is too large for every row. */
    private @Nullable ForecastSkill backtest() {
        return model == null || !lists.containsKey(Channels.FORECASTS)
                ? null
                : model.metrics().forecast();
    }

    private static Column<ResultRow> listOf(Channel<?> channel, List<? extends Column<?>> members) {
        return new Column<>(channel.name(), Column.Type.ROW_LIST, row -> row.lists.get(channel), members);
    }

    <T> void add(Channel<T> channel, T record) {
        if (record instanceof Prediction made) {
            prediction = made;
        } else if (record instanceof Rejection rejection) {
            Event event = rejection.event();
            lastReason = rejection.reason();
            dropped.add((event == null || event.id() == null
                            ? "an earlier row"
                            : "the row with the id " + Names.quote(event.id()))
                    + ": " + lastReason);
        } else {
            // Of several forecasts for one row, the last counts.
            if (record instanceof KeyForecast forecast && forecast.step() == 1) {
                lists.remove(channel);
            }
            lists.computeIfAbsent(channel, any -> new ArrayList<>()).add(record);
        }
    }

    void scored(double loss, boolean flagsDrift) {
        lastLoss = loss;
        drift |= flagsDrift;
    }

    private double loss() {
        return prediction != null ? prediction.loss() : rejected == null ? lastLoss : Double.NaN;
    }

    /** The predictions, losses and rejections so far belong to earlier rows. */
    void beginOwnTurn() {
        prediction = null;
        lastLoss = Double.NaN;
        lastReason = null;
    }

    ResultRow reject(@Nullable String reason) {
        rejected = reason;
        return this;
    }

    /** A row's own rejection is the last thing said of it, and it then has no prediction. */
    ResultRow finish(@Nullable Key key, ModelStore models) {
        if (lastReason != null && prediction == null) {
            dropped.remove(dropped.size() - 1);
            return reject(lastReason);
        }
        if (key != null && key.state().hasModel()) {
            model = models.read(key);
            expired = key.state().pending.expired();
        }
        return this;
    }
}
