package io.otol.flink.internal.learn.life;

import io.otol.core.Example;
import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Outlook;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.state.KeyState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Fills digests with what all keys of one host do, and sends them on now and then. */
final class Digests {
    /** A digest is sent once it covers this share of the events so far, which is enough for smooth curves. */
    private static final int PER_RUN = 128;

    private static final int LONGEST = 100_000;

    private final boolean isWanted;
    private final Host host;
    private final Map<String, Long> nextRankings = new HashMap<>();
    private Digest digest = new Digest();
    private boolean isEmpty = true;
    private long digested;
    private int tracedKeys;

    Digests(boolean isWanted, Host host) {
        this.isWanted = isWanted;
        this.host = host;
    }

    Totals totals() {
        return open().totals;
    }

    void started(KeyState state) {
        if (isWanted) {
            totals().keys++;
            state.reports.setTraced(tracedKeys < Digest.TRACED_KEYS);
            tracedKeys += state.reports.isTraced() ? 1 : 0;
        }
    }

    void learned(String key, KeyState state, Outcome outcome, double label, Example example) {
        if (isWanted) {
            open().learned(key, state.reports.isTraced(), outcome, label, example);
        }
    }

    void classified(Outcome outcome, String label, Example example) {
        if (isWanted) {
            open().classified(outcome, label, example);
        }
    }

    void caveat(String caveat) {
        open().caveats.add(caveat);
    }

    void measured(String key, KeyState state, Model model, Metrics metrics, boolean last) {
        if (isWanted) {
            state.reports.setRatioBin(open().measured(key, metrics, state.reports.ratioBin(), last));
            // Ranking a wide model's inputs costs as much as many events, so it is done ever more seldom.
            if (state.reports.isTraced() && (last || metrics.t() >= nextRankings.getOrDefault(key, 0L))) {
                nextRankings.put(key, metrics.t() + Math.min(metrics.t() / 8, LONGEST));
                open().weighed(key, metrics.t(), model.weights());
            }
        }
    }

    void forecast(String key, KeyState state, long t, List<Outlook> outlooks) {
        if (isWanted && state.reports.isTraced()) {
            open().forecast(key, t, outlooks);
        }
    }

    void sendIfFull() {
        long size = Math.max(digest.totals.events, digest.totals.learned());
        if (size * PER_RUN > digested || size >= LONGEST) {
            digested += size;
            send();
        }
    }

    void send() {
        if (isWanted && !isEmpty) {
            host.emit(Channels.DIGESTS, digest);
        }
        digest = isEmpty ? digest : new Digest();
        isEmpty = true;
    }

    private Digest open() {
        isEmpty = false;
        return digest;
    }
}
