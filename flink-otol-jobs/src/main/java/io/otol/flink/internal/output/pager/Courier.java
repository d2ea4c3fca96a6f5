package io.otol.flink.internal.output.pager;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.otol.flink.internal.endpoint.Alertmanager;
import io.otol.flink.internal.endpoint.Notices;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Keeps one Alertmanager up to date with the {@link Board}. It has at most one request under way, and never waits for it. */
final class Courier {
    /** All that fire are sent again so often, since an Alertmanager that restarts has forgotten them. */
    private static final long RESEND_MILLIS = 10_000;

    private static final long RETRY_MILLIS = 1000;

    /** Changes are sent once none has come for the first of these times, and after the second at the latest. */
    private static final long QUIET_MILLIS = 1000;

    private static final long LONGEST_GATHERING_MILLIS = 5000;

    /** Proxies limit the size of a request. */
    private static final int BATCH = 1000;

    private final Alertmanager server;
    private final Board board;

    /** The board's version that the server has, and that of the round under way. */
    private long told;

    private long telling;
    /** The version that was last seen, and when the first and the last change came that have not been sent. */
    private long seen;

    private long firstChange;
    private long lastChange;

    private long resent;
    private long retryAt;
    private boolean isFailing;
    private @Nullable CompletableFuture<Optional<String>> round;

    Courier(Alertmanager server, Board board) {
        this.server = server;
        this.board = board;
    }

    long told() {
        return told;
    }

    void poll(long now) {
        if (round != null && round.isDone()) {
            settle(round.join(), now);
        }
        boolean resends = isFailing || now - resent >= RESEND_MILLIS;
        if (round != null || now < retryAt || isGathering(now) || !(resends || board.version() > told)) {
            return;
        }
        List<JsonNode> alerts = board.changesSince(told, resends, now);
        telling = board.version();
        resent = resends ? now : resent;
        // An empty one shows a wrong address or login before the first incident does.
        round = post(alerts, 0);
    }

    /** One cause opens or closes many alerts within moments. Sent apart, they could make two notifications. */
    private boolean isGathering(long now) {
        if (board.version() > seen) {
            firstChange = seen == telling ? now : firstChange;
            lastChange = now;
            seen = board.version();
        }
        return seen > telling && now - lastChange < QUIET_MILLIS && now - firstChange < LONGEST_GATHERING_MILLIS;
    }

    private CompletableFuture<Optional<String>> post(List<JsonNode> alerts, int from) {
        int to = Math.min(alerts.size(), from + BATCH);
        return server.post(JsonNodeFactory.instance
                        .arrayNode()
                        .addAll(alerts.subList(from, to))
                        .toString()
                        .getBytes(UTF_8))
                .thenCompose(failure -> failure.isPresent() || to == alerts.size()
                        ? CompletableFuture.completedFuture(failure)
                        : post(alerts, to));
    }

    private void settle(Optional<String> failure, long now) {
        round = null;
        if (failure.isPresent() != isFailing) {
            Notices.give("Alertmanager at " + server.address()
                    + failure.map(why -> " takes no alerts: " + why
                                    + ". Learning goes on, and the open alerts are sent again until it does")
                            .orElse(" takes alerts again"));
        }
        isFailing = failure.isPresent();
        told = isFailing ? told : telling;
        retryAt = isFailing ? now + RETRY_MILLIS : 0;
    }

    /** As the job ends: waits for the round under way, and for one more with all that is left. */
    void flush(long now) {
        if (round != null) {
            settle(round.join(), now);
        }
        retryAt = 0;
        // Nothing more will change.
        seen = board.version();
        lastChange = 0;
        poll(now);
        Optional<String> failure = round == null ? Optional.empty() : round.join();
        if (failure.isPresent() && !board.changesSince(told, true, now).isEmpty()) {
            Notices.ofFailure("the job has ended, and Alertmanager at " + server.address() + " lacks its alerts: "
                    + failure.get());
        }
    }
}
