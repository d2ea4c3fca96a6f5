package io.otol.flink.testing;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LabelOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ModelOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.record.ModelExport;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The library's defaults, for a test to change. */
public final class OptionsBuilder {
    private final LearnerSpec spec;
    public boolean waitsForLabels;
    public boolean ordersByTime;
    public boolean endless;
    public Duration idleFlush = Duration.ZERO;
    public KeySpelling spelling;

    public Duration labelTimeout = Duration.ofHours(24);
    public Duration labelDelay = Duration.ZERO;
    public long maxPending = 100_000;
    public double defaultLabel = Double.NaN;
    public List<ModelExport> warmStart = List.of();
    public Duration stateTtl = Duration.ZERO;
    public boolean startsAfresh;
    public long metricsEvery = 100;
    public long modelsEvery;
    public int forecastSteps;
    public long forecastEvery;

    public OptionsBuilder(LearnerSpec spec) {
        this.spec = spec;
    }

    public LearningOptions build() {
        Map<Channel<?>, Long> periods =
                new HashMap<>(Map.of(Channels.METRICS, metricsEvery, Channels.MODELS, modelsEvery));
        if (!spec.alertsOn().isEmpty()) {
            periods.put(Channels.ALERTS, 0L);
        }
        if (forecastSteps > 0) {
            periods.put(Channels.FORECASTS, forecastEvery);
        }
        return new LearningOptions(
                forecastSteps > 0 ? spec.toBuilder().forecast(forecastSteps).build() : spec,
                new InputOptions(
                        waitsForLabels,
                        ordersByTime ? InputOptions.Order.TIME : InputOptions.Order.ARRIVAL,
                        InputOptions.Timeouts.WATERMARKS,
                        idleFlush,
                        null,
                        false,
                        endless,
                        spelling,
                        null),
                new LabelOptions(labelTimeout, labelDelay, maxPending, defaultLabel, null, ClassNames.UNKNOWN),
                new ModelOptions(Map.of(), warmStart, null, stateTtl, startsAfresh),
                new ReportOptions(periods, List.of(), ReportOptions.Digesting.NEVER),
                null);
    }
}
