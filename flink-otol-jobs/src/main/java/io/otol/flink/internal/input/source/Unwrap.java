package io.otol.flink.internal.input.source;

import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/** Sends events on, and to the side what could not be decoded and how many records there were. */
public final class Unwrap extends AbstractStreamOperator<Event> implements OneInputStreamOperator<Decoded, Event> {
    private static final long serialVersionUID = 1L;

    public static final OutputTag<Rejection> REJECTED =
            new OutputTag<>("undecodable", TypeInformation.of(Rejection.class));
    public static final OutputTag<Digest> COUNTS = new OutputTag<>("counts", TypeInformation.of(Digest.class));

    /** The count is sent whenever it has grown by this share, which keeps a running job's summary close. */
    private static final int COUNT_PRECISION = 32;

    /** It is also sent so often, for the alert on rejections. */
    private static final long COUNT_MILLIS = 500;

    private transient Counter rejected;
    private transient long sent;
    private transient long unsent;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    public Unwrap() {}

    @Override
    public void open() {
        rejected = getMetricGroup().addGroup("otol").counter("rejected");
        Ticks.every(COUNT_MILLIS, getProcessingTimeService(), this::sendCount);
    }

    @Override
    public void processElement(StreamRecord<Decoded> element) {
        if (element.getValue().isMark()) {
            return;
        }
        if (++unsent * COUNT_PRECISION > sent) {
            sendCount();
        }
        Decoded decoded = element.getValue();
        if (decoded.event() != null) {
            output.collect(element.replace(decoded.event()));
        } else {
            rejected.inc();
            output.collect(REJECTED, element.replace(decoded.rejection()));
        }
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) {
        sendCount();
    }

    @Override
    public void finish() {
        sendCount();
    }

    private void sendCount() {
        if (unsent > 0) {
            Digest count = new Digest();
            count.records = unsent;
            output.collect(COUNTS, new StreamRecord<>(count));
            sent += unsent;
            unsent = 0;
        }
    }
}
