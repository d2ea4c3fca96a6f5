package io.otol.flink.internal.job.option;

import java.util.List;
import java.util.stream.Stream;

/** Options that belong together in help and in the manual. */
public record Section(String title, List<? extends Option<?>> options) {
    public static final Section INPUT = of(
            "Input",
            Options.INPUT,
            Options.FORMAT,
            Options.COLUMNS,
            Options.DELIMITER,
            Options.DECIMAL,
            Options.ENCODING,
            Options.MISSING,
            Options.LEARN_UPDATES);
    public static final Section FIELDS = of(
            "Fields",
            Options.TARGET,
            Options.KEY,
            Options.ID,
            Options.TIME,
            Options.WIDE,
            Options.FEATURES,
            Options.IGNORE,
            Options.CATEGORICAL,
            Options.TEXT,
            Options.KEEP,
            Options.POSITIVE,
            Options.NEGATIVE,
            Options.TIME_FORMAT,
            Options.WEIGHT,
            Options.MEAN,
            Options.BASELINE,
            Options.BASELINE_AS,
            Options.EXPERT);
    public static final Section LEARNER = new Section("Learner", Options.LEARNER);
    public static final Section OUTPUT = new Section(
            "Output",
            Stream.concat(
                            Options.CHANNELS.stream(),
                            Stream.of(
                                    Options.OUTPUT_FORMAT,
                                    Options.METRICS_EVERY,
                                    Options.MODELS_EVERY,
                                    Options.FORECAST,
                                    Options.FORECAST_EVERY,
                                    Options.SUMMARY,
                                    Options.REPORT,
                                    Options.REPORT_KEYS,
                                    Options.ALERTMANAGER))
                    .toList());
    public static final Section ALERTS = new Section("Alerts", Options.ALERTING);
    public static final Section GLOBAL = of("Global model", Options.GLOBAL, Options.GLOBAL_BY, Options.GLOBAL_SHARDS);
    public static final Section TIMING = of(
            "Buckets, late labels and order",
            Options.EVERY,
            Options.AGGREGATE,
            Options.LABELS,
            Options.LABEL_COLUMNS,
            Options.LABEL_TIMEOUT,
            Options.LABEL_DELAY,
            Options.DEFAULT_LABEL,
            Options.MAX_PENDING,
            Options.ORDER,
            Options.MAX_DELAY,
            Options.IDLE_TIMEOUT);
    public static final Section STATE = of(
            "State",
            Options.STATE_BACKEND,
            Options.STATE_TTL,
            Options.CHECKPOINT_DIR,
            Options.CHECKPOINT_INTERVAL,
            Options.FROM_SAVEPOINT,
            Options.FRESH,
            Options.ACCEPT_LOSS,
            Options.WARM_START,
            Options.PRIOR);
    public static final Section KAFKA = of(
            "Kafka",
            Options.DELIVERY,
            Options.POOL_TRANSACTIONS,
            Options.START,
            Options.GROUP,
            Options.BOUNDED,
            Options.SCHEMA_REGISTRY,
            Options.KAFKA_CONFIG);
    public static final Section FLINK = of("Flink", Options.PARALLELISM, Options.FLINK, Options.WEB_UI);
    public static final Section GENERAL = of("Every command", Options.CONFIG, Options.LOG);

    public static Section of(String title, Option<?>... options) {
        return new Section(title, List.of(options));
    }
}
