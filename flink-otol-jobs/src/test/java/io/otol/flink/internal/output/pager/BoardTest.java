package io.otol.flink.internal.output.pager;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.core.Alert;
import io.otol.flink.internal.output.encode.KeyFields;
import io.otol.flink.internal.state.Page;
import io.otol.flink.record.KeyAlert;
import io.otol.flink.testing.Otol;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoardTest {
    private static final long NOW = Instant.parse("2026-06-01T00:00:00Z").toEpochMilli();
    private static final long HOUR = 3_600_000;

    private final Board board =
            new Board(new PageForm("cpu", Map.of(), new KeyFields(List.of("metric.job", "kind", "1st"), false)));

    private static Page page(Alert.State state, Alert.Reason reason, long time, boolean isReminder) {
        return new Page(
                new KeyAlert(
                        "a,b,c", new Alert(state, Alert.Kind.SPIKE, time, time, 9, 1, Double.NaN, "High.", reason)),
                isReminder);
    }

    private List<JsonNode> sentAt(long now) {
        board.release(now, false);
        return board.changesSince(0, true, now);
    }

    @Test
    void aLiveAlertFiresWithLegalLabelsUntilItCloses() {
        board.add(page(Alert.State.OPEN, null, NOW, false), NOW);

        assertThat(sentAt(NOW + 1000)).singleElement().isEqualTo(Otol.parse("""
{"labels":{"alertname":"cpu","key_1st":"c","key_kind":"b","kind":"spike","metric_job":"a"},
 "annotations":{"summary":"High.","key":"a,b,c","since":"2026-06-01T00:00:00Z","prediction":"1.0","y":"9.0"},
 "startsAt":"2026-06-01T00:00:01Z","endsAt":"2026-06-01T00:10:01Z"}"""));
        board.add(page(Alert.State.CLOSED, Alert.Reason.RECOVERED, NOW, false), NOW + 5000);
        assertThat(sentAt(NOW + 6000))
                .map(alert -> alert.get("endsAt").asText())
                .containsExactly("2026-06-01T00:00:05Z");
        board.forget(board.version(), NOW + 7000);
        assertThat(sentAt(NOW + 7000)).isEmpty();
    }

    @Test
    void oneThatSupersedesAnotherIsNewToThePager() {
        board.add(page(Alert.State.OPEN, null, NOW, false), NOW);
        sentAt(NOW + 1000);
        board.add(page(Alert.State.CLOSED, Alert.Reason.SUPERSEDED, NOW, false), NOW + 2000);
        board.add(page(Alert.State.OPEN, Alert.Reason.SUPERSEDED, NOW + 2000, false), NOW + 2000);

        assertThat(sentAt(NOW + 3000))
                .map(alert -> alert.get("labels").has("escalated") + " "
                        + alert.get("endsAt").asText())
                .containsExactly("false 2026-06-01T00:00:02Z", "true 2026-06-01T00:10:03Z");
    }

    @ParameterizedTest
    @CsvSource({"3600, false", "1, true"})
    void nothingFiresDuringAReplayButAJobThatOnlyLagsPages(long pace, boolean fires) {
        board.add(page(Alert.State.OPEN, null, NOW - 100 * HOUR, false), NOW);
        for (long second = 0; second <= 60; second++) {
            board.pace(NOW - 100 * HOUR + 1000 * pace * second, NOW + 1000 * second);
        }

        assertThat(sentAt(NOW + 61_000)).hasSize(fires ? 1 : 0);
        assertThat(sentAt(NOW + 70_000)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anAlertThatClosesWhileHeldIsResolvedOnlyIfAnEarlierRunMayHaveSentIt(boolean isReminder) {
        board.add(page(Alert.State.OPEN, null, NOW - HOUR, isReminder), NOW);
        board.add(page(Alert.State.CLOSED, Alert.Reason.RECOVERED, NOW, false), NOW + 1000);

        assertThat(sentAt(NOW + 60_000)).hasSize(isReminder ? 1 : 0);
    }
}
