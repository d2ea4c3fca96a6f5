package io.otol.flink.internal.learn.life;

import io.otol.core.Alert;
import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Outlook;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.digest.Trace;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.state.KeyState;
import java.util.List;

/** Fills digests with what all keys of one subtask do, and sends them on now and then. */
final class Digests {
    /** A digest is sent once it covers this share of the events so far, which is enough for smooth curves. */
    private static final int PER_RUN = 128;

    private static final int LONGEST = 100_000;

    private final boolean isWanted;
    private final KeyListener listener;
    private final List<String> named;
    private final TracedKeys traced;
    private final Scenes scenes = new Scenes();
    private Digest digest = new Digest();
    private boolean isEmpty = true;
    private long digested;

    Digests(ReportOptions options, KeyListener listener) {
        isWanted = options.digests() != ReportOptions.Digesting.NEVER;
        named = options.drawnKeys();
        traced = new TracedKeys(named);
        this.listener = listener;
    }

    Totals totals() {
        return open().totals;
    }

    void started() {
        if (isWanted) {
            totals().keys++;
        }
    }

    void learned(String key, Outcome outcome, double label, Example example) {
        if (isWanted) {
            Forecast made = outcome.forecast();
            open().learned(outcome, label, example);
            double size = sizeOf(made);
            if (traced.offer(key, size)) {
                digest.follow(key, size, outcome, label, example);
            }
            List<Trace.Point> scene = Double.isNaN(outcome.anomaly()) ? null : scenes.add(key, outcome, label, example);
            if (scene != null) {
                digest.incidents.draw(key, scene);
            }
        }
    }

    /** A key of numbers is as large as its labels, and one of classes as its count of events. */
    private static double sizeOf(Forecast made) {
        return Double.isNaN(made.probability()) && Double.isFinite(made.naiveMean())
                ? Math.abs(made.naiveMean())
                : (double) made.t();
    }

    void classified(String key, Outcome outcome, String label, Example example) {
        if (isWanted) {
            open().classified(outcome, label, example);
            traced.offer(key, (double) outcome.forecast().t());
        }
    }

    void alerted(String key, Alert alert) {
        if (isWanted) {
            open().incidents.add(key, alert);
        }
    }

    void inherited(int alerts) {
        if (isWanted) {
            open().incidents.open += alerts;
        }
    }

    void caveat(String caveat) {
        open().caveats.add(caveat);
    }

    void measured(String key, KeyState state, Model model, Metrics metrics, boolean last) {
        if (isWanted) {
            state.reports.setRatioBin(open().measured(key, metrics, state.reports.ratioBin(), last));
            if (traced.has(key) && (last || traced.takeRanking(key, metrics.t(), LONGEST))) {
                open().weighed(key, metrics.t(), model.weights());
            }
        }
    }

    void forecast(String key, long t, List<Outlook> outlooks) {
        if (isWanted) {
            open().forecasts.made(outlooks);
            if (traced.has(key)) {
                digest.forecast(key, t, outlooks);
            }
        }
    }

    void tooYoung(String key) {
        if (isWanted) {
            open().forecasts.tooYoung(key);
        }
    }

    void gone(String key) {
        if (isWanted) {
            open().forecasts.gone(key);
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
            listener.emit(Channels.DIGESTS, digest);
        }
        digest = isEmpty ? digest : new Digest();
        isEmpty = true;
    }

    private Digest open() {
        isEmpty = false;
        digest.namedKeys = named;
        return digest;
    }
}
