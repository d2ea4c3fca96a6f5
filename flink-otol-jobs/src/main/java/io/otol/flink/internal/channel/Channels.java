package io.otol.flink.internal.channel;

import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.state.Page;
import io.otol.flink.record.KeyAlert;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import java.util.List;

/** Every output. A new one is a file, and a row in {@link #ALL}. */
public final class Channels {
    public static final Channel<Prediction> PREDICTIONS = Channel.of(PredictionChannel.class);
    public static final Channel<KeyMetrics> METRICS = Channel.of(MetricsChannel.class);
    public static final Channel<Rejection> REJECTED = Channel.of(RejectionChannel.class);
    public static final Channel<ModelExport> MODELS = Channel.of(ModelChannel.class);
    public static final Channel<KeyForecast> FORECASTS = Channel.of(ForecastChannel.class);
    public static final Channel<KeyAlert> ALERTS = Channel.of(AlertChannel.class);

    public static final List<Channel<?>> ALL = List.of(PREDICTIONS, METRICS, REJECTED, MODELS, FORECASTS, ALERTS);

    /** What the summary is made from. It never leaves the job. */
    @SuppressWarnings("serial")
    public static final Channel<Digest> DIGESTS = new Channel<>("digests", "", Digest.class, List.of()) {};

    /** The alerts again, with reminders of those that are open, for Alertmanager. */
    public static final Channel<Page> PAGES = Channel.of(Pages.class);

    static final class Pages extends Channel<Page> {
        private static final long serialVersionUID = 1L;

        Pages() {
            super("pages", "", Page.class, List.of());
        }
    }

    private Channels() {}
}
