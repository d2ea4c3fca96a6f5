package io.otol.flink.internal.output.pager;

import io.otol.flink.internal.endpoint.Alertmanager;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.state.Page;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** The one subtask that sends alerts to Alertmanager. It needs no state, since a restored job reminds it of those that are open. */
public final class Pager extends AbstractStreamOperator<Void> implements OneInputStreamOperator<Page, Void> {
    private static final long serialVersionUID = 1L;
    private static final long TICK_MILLIS = 250;

    private final List<Alertmanager> servers;
    private final PageForm form;
    private final boolean isLive;
    private transient Board board;
    private transient List<Courier> couriers;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    private Pager(List<Alertmanager> servers, PageForm form, boolean isLive) {
        this.servers = List.copyOf(servers);
        this.form = form;
        this.isLive = isLive;
    }

    /** @param isLive false for an input that is read to its end, where only the alerts fire that are open then */
    public static void addTo(
            DataStream<Page> pages, List<Alertmanager> servers, PageForm form, boolean isLive, String uid) {
        pages.global()
                .transform("alertmanager", Types.VOID, new Pager(servers, form, isLive))
                .uid(uid + "-alertmanager")
                .forceNonParallel();
    }

    @Override
    public void open() {
        board = new Board(form);
        couriers = servers.stream().map(server -> new Courier(server, board)).toList();
        Ticks.every(TICK_MILLIS, getProcessingTimeService(), this::tick);
    }

    @Override
    public void processElement(StreamRecord<Page> page) {
        board.add(page.getValue(), now());
    }

    @Override
    public void processWatermark(Watermark mark) {
        board.pace(mark.getTimestamp(), now());
    }

    private void tick() {
        long now = now();
        if (isLive) {
            board.release(now, false);
        }
        couriers.forEach(courier -> courier.poll(now));
        board.forget(couriers.stream().mapToLong(Courier::told).min().orElse(0), now);
    }

    @Override
    public void finish() {
        board.release(now(), true);
        couriers.forEach(courier -> courier.flush(now()));
    }

    private long now() {
        return getProcessingTimeService().getCurrentProcessingTime();
    }
}
