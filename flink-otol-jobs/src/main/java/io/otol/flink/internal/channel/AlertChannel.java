package io.otol.flink.internal.channel;

import static io.otol.flink.internal.channel.Column.number;
import static io.otol.flink.internal.channel.Column.text;

import io.otol.core.Alert;
import io.otol.flink.record.KeyAlert;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A silence has no event to be reported at, so a key's life emits these itself. */
final class AlertChannel extends Channel<KeyAlert> {
    private static final long serialVersionUID = 1L;

    private static final List<Column<Alert>> OF_ALERT = List.of(
            text("state", alert -> alert.state().toString()),
            text("kind", alert -> alert.kind().toString()),
            Column.of("ts", Column.Type.TIME, Alert::time).unless(Alert.NO_TIME),
            Column.of("since", Column.Type.TIME, Alert::since).unless(Alert.NO_TIME),
            number("y", Alert::y),
            number("prediction", Alert::prediction),
            number("score", Alert::score),
            text("message", Alert::message),
            text("reason", alert -> alert.opens() ? null : Objects.toString(alert.reason(), null)));

    AlertChannel() {
        super(
                "alerts",
                "Turns anomaly detection on: a record when an incident opens, and one when it closes.",
                KeyAlert.class,
                Stream.concat(
                                Stream.of(Column.key(KeyAlert::key)),
                                Column.allWithin(KeyAlert::alert, OF_ALERT).stream())
                        .toList());
    }
}
