package io.otol.flink.internal.channel;

import static io.otol.flink.internal.channel.Column.key;
import static io.otol.flink.internal.channel.Column.number;

import io.otol.core.Outlook;
import io.otol.flink.record.KeyForecast;
import java.util.List;
import java.util.Map;

final class ForecastChannel extends Channel<KeyForecast> {
    private static final long serialVersionUID = 1L;

    ForecastChannel() {
        super(
                "forecasts",
                "With --forecast: one record for each key and step.",
                KeyForecast.class,
                List.of(
                        key(KeyForecast::key),
                        Column.of("from", Column.Type.TIME, KeyForecast::from),
                        Column.of("step", Column.Type.INT, KeyForecast::step),
                        Column.of("ts", Column.Type.TIME, KeyForecast::time),
                        number("prediction", KeyForecast::prediction),
                        number("lower", KeyForecast::lower),
                        number("upper", KeyForecast::upper),
                        Column.quantiles(KeyForecast::quantiles),
                        Column.row(
                                "sum",
                                KeyForecast::sum,
                                List.of(
                                        number("prediction", Outlook.Sum::prediction),
                                        number("lower", Outlook.Sum::lower),
                                        number("upper", Outlook.Sum::upper),
                                        Column.quantiles(Outlook.Sum::quantiles))),
                        Column.of("planned", Column.Type.FLAG, KeyForecast::planned)
                                .unless(false),
                        Column.of("kept", Column.Type.JSON_MAP, KeyForecast::kept)
                                .unless(Map.of())));
    }

    @Override
    public List<KeyForecast> report(KeyView key, boolean isDue) {
        return !isDue
                ? List.of()
                : key.forecast().stream()
                        .map(step -> new KeyForecast(
                                key.key(),
                                step.from(),
                                step.step(),
                                step.time(),
                                step.prediction(),
                                step.lower(),
                                step.upper(),
                                step.quantiles(),
                                step.sum(),
                                step.planned(),
                                key.state().kept))
                        .toList();
    }
}
