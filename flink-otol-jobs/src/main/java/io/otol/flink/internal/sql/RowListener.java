package io.otol.flink.internal.sql;

import io.otol.core.Outcome;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.life.KeyListener;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;

/** Gathers all that is said of one row. What is said of another key belongs in none of its columns, unless it is a rejection. */
final class RowListener implements KeyListener {
    private ResultRow result = new ResultRow();
    private String key = Event.NO_KEY;
    private boolean isForeign;

    ResultRow begin(String key) {
        this.key = key;
        result = new ResultRow();
        return result;
    }

    @Override
    public void turnOf(String name) {
        isForeign = !name.equals(key);
    }

    @Override
    public <T> void emit(Channel<T> channel, T record) {
        if (!isForeign || channel == Channels.REJECTED) {
            result.add(channel, record);
        }
    }

    @Override
    public ModelExport export(Key exported, ModelStore models, Backlog backlog) {
        throw new IllegalStateException("a call has no option that asks for models");
    }

    @Override
    public void note(String notice) {
        Notices.give(notice);
    }

    @Override
    public void paired(double loss) {
        result.scored(loss, false);
    }

    @Override
    public void learned(Outcome outcome) {
        if (!isForeign) {
            result.scored(outcome.loss(), outcome.drift());
        }
    }
}
