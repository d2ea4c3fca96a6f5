package io.otol.flink.internal.sql;

import io.otol.core.Outcome;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.life.Host;
import io.otol.flink.internal.learn.life.KeyedMap;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import org.jspecify.annotations.Nullable;

/** Gives a key's life the function's state, and gathers all that it says of one row. */
final class RowHost implements Host {
    private final Views views;
    private ResultRow result = new ResultRow();
    private @Nullable Rejection last;

    RowHost(Views views) {
        this.views = views;
    }

    ResultRow begin() {
        result = new ResultRow();
        last = null;
        return result;
    }

    /** What was rejected so far belongs to earlier rows. */
    void forgetRejection() {
        last = null;
    }

    /** A row's own rejection is the last thing said of it, and it then has no prediction. */
    void settle() {
        if (last != null && result.prediction == null) {
            result.rejected = last.reason();
            result.dropped.remove(result.dropped.size() - 1);
        }
    }

    @Override
    public KeyedMap<String, Pending> pending() {
        return Views.pendingShelf(views.pending());
    }

    @Override
    public KeyedMap<Long, String> pendingOrder() {
        return Views.map(views.pendingOrder());
    }

    @Override
    public KeyedMap<Long, Pending> delayed() {
        return Views.pendingShelf(views.delayed());
    }

    @Override
    public long now() {
        return System.currentTimeMillis();
    }

    /** Flink has no timers for a function that passes columns through, so each row wakes its key. */
    @Override
    public void wakeAt(long time, boolean byClock) {}

    @Override
    public void emit(Prediction prediction) {
        result.prediction = prediction;
    }

    @Override
    public void emit(Rejection rejection) {
        last = rejection;
        Event event = rejection.event();
        result.dropped.add((event == null || event.id() == null
                        ? "an earlier row"
                        : "the row with the id " + Names.quote(event.id()))
                + ": " + rejection.reason());
    }

    /** Of several forecasts for one row, the last counts. */
    @Override
    public void emit(KeyForecast forecast) {
        if (forecast.step() == 1) {
            result.forecasts.clear();
        }
        result.forecasts.add(forecast);
    }

    /** The row has the figures themselves. */
    @Override
    public void emit(KeyMetrics metrics) {}

    @Override
    public void emit(ModelExport model) {
        throw new IllegalStateException("a call has no option that asks for models");
    }

    @Override
    public void emit(Digest digest) {
        throw new IllegalStateException("a call has no option that asks for digests");
    }

    @Override
    public void note(String notice) {
        Notices.give(notice);
    }

    @Override
    public void paired(double loss) {
        result.lastLoss = loss;
    }

    @Override
    public void learned(Outcome outcome) {
        result.lastLoss = outcome.loss();
        result.drift |= outcome.drift();
    }
}
