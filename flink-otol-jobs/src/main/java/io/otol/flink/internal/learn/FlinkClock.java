package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.life.KeyClock;
import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.internal.state.LastTimes;
import io.otol.flink.record.Event;
import java.util.List;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Flink's timers for the keys. Those of a group's keys have the key's name as their namespace.
 *
 * @param ofMembers null in a job without global models
 * @param stamp has the last event's timestamp
 */
record FlinkClock(
        InternalTimerService<VoidNamespace> ofLoneKeys,
        @Nullable InternalTimerService<String> ofMembers,
        @Nullable InputActivity activity,
        LastTimes lastTimes,
        StreamTime stream,
        StreamRecord<?> stamp)
        implements KeyClock {

    @Override
    public long now() {
        return ofLoneKeys.currentProcessingTime();
    }

    @Override
    public void wakeAt(String key, long time, boolean byClock) {
        if (ofMembers == null) {
            register(ofLoneKeys, VoidNamespace.INSTANCE, time, byClock);
        } else {
            register(ofMembers, key, time, byClock);
        }
    }

    private static <N> void register(InternalTimerService<N> timers, N namespace, long time, boolean byClock) {
        if (byClock) {
            timers.registerProcessingTimeTimer(namespace, time);
        } else {
            timers.registerEventTimeTimer(namespace, time);
        }
    }

    @Override
    public List<Long> inputTimes() {
        return lastTimes.all();
    }

    @Override
    public boolean seesTheEnd() {
        return true;
    }

    /** That of the timers in use, which Flink may move before the others'. */
    @Override
    public long watermark() {
        return (ofMembers == null ? ofLoneKeys : ofMembers).currentWatermark();
    }

    @Override
    public boolean goesByStream() {
        return stream.counts();
    }

    @Override
    public long streamTime() {
        return stream.after(watermark(), now());
    }

    @Override
    public long timestamp() {
        return stamp.hasTimestamp() ? stamp.getTimestamp() : Event.NO_TIME;
    }
}
