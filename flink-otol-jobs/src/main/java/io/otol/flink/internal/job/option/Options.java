package io.otol.flink.internal.job.option;

import io.otol.core.Outlook;
import io.otol.core.internal.settings.Setting;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Alertmanager;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.input.Formats;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.LabelOptions;
import io.otol.flink.record.Aggregate;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;

/** All options but the learner's, which {@link Setting} declares. Their names are part of the interface. */
public final class Options {
    private static final long ANY = Long.MAX_VALUE;

    public static final Option<Location> INPUT =
            Option.of("input", "SRC", "The events: a path, - or kafka://host:port/topic.", Location::parse);
    public static final Option<Format> FORMAT = Option.of(
                    "format",
                    "NAME",
                    "json, csv, avro, json-rows or libsvm.",
                    Parsers.choice(Formats.words().toArray(String[]::new)).andThen(Formats::named))
            .orElseInWords("by a file's content; json on a topic");
    public static final Option<URI> SCHEMA_REGISTRY = Option.of(
            "schema-registry",
            "URL",
            "For Avro on a topic, which it implies. Its login is basic.auth.user.info in --kafka-config.",
            RegistryAccess::parse);
    public static final Option<List<String>> COLUMNS =
            Option.of("columns", "A,B", "The columns of CSV that has no header, as on a topic.", Parsers::list);
    public static final Option<String> DELIMITER = Option.of(
                    "delimiter", "CHAR", "Between the cells of CSV: one character, or tab.", Parsers::delimiter)
            .orElseInWords("comma, semicolon, tab or bar, as found");
    public static final Option<String> DECIMAL = Option.of(
                    "decimal", "MARK", "The decimal mark: point or comma.", Parsers.choice("point", "comma", ".", ","))
            .orElseInWords("as found");
    public static final Option<String> ENCODING = Option.of(
                    "encoding", "NAME", "The input's encoding, such as windows-1250.", Parsers::encoding)
            .orElseInWords("UTF-8, UTF-16 or Windows-1252, as found");
    public static final Option<List<String>> MISSING =
            Option.of("missing", "A,B", "More codes for a missing value, such as -200.", Parsers::names);

    public static final Option<Boolean> LEARN_UPDATES =
            Option.flag("learn-updates", "Of change events, also learn the updates, each as a new event.");

    public static final Option<String> TARGET = field(Role.TARGET, "The field to predict; A,B for a model for each.")
            .orElse("y");
    public static final Option<String> KEY = field(
                    Role.KEY,
                    "One model for each value of this field, or with A,B for each combination; @kafka takes the message's key.")
            .orElse("key");
    public static final Option<Boolean> WIDE =
            Option.flag("wide", "The columns headed by a year or a date are each row's series.");
    public static final Option<BucketWidth> EVERY = Option.of(
            "every",
            "TIME",
            "Learn one event for each key and bucket of the clock, in --zone: such as 5m, 1h, 1d, 1w, 1month or 1quarter.",
            Parsers::bucketWidth);
    public static final Option<List<Aggregate>> AGGREGATE = Option.of(
            "aggregate",
            "A,B",
            "With --every, a bucket's label: sum, count, mean, min, max, last, a percentile such as p95, or increase for a counter. With several, each has a model, and ends the key.",
            Parsers::aggregates);
    public static final Option<String> ID =
            field(Role.ID, "Pairs an event with a label that comes later.").orElse("id");
    public static final Option<String> TIME = field(
                    Role.TIME,
                    "The event's time, and the clock of its seasons; A,B for a date and a time of day, or a year, a month and so on. Without it, a file's only column of dates is taken. @kafka takes the message's timestamp, and none no time at all.")
            .orElse("ts");
    public static final Option<String> WEIGHT =
            field(Role.WEIGHT, "The event's importance, which multiplies its loss.");
    public static final Option<String> MEAN =
            field(Role.MEAN, "The true mean of the target, which makes D-C-Risk exact.");
    public static final Option<String> BASELINE =
            field(Role.BASELINE, "Another system's prediction, which D-C-Risk is then measured against.");
    public static final Option<String> EXPERT =
            field(Role.EXPERT, "Weights for Adjust to trust, such as a batch-trained model's.");
    public static final Option<String> BASELINE_AS = Option.of(
                    "baseline-as",
                    "FORM",
                    "For classification, what --baseline holds: margin or probability.",
                    Parsers.choice("margin", "probability"))
            .orElseInWords("probability, unless a file's values show margins");
    public static final Option<List<String>> FEATURES = Option.of(
                    "features", "A,B", "The fields to learn from; none for the labels alone.", Parsers::names)
            .orElseInWords("x, or else every field without a role");
    public static final Option<List<String>> IGNORE =
            Option.of("ignore", "A,B", "Fields to leave out.", Parsers::names);
    public static final Option<List<String>> CATEGORICAL = Option.of(
            "categorical", "A,B", "Fields whose values are categories even if they look like numbers.", Parsers::names);
    public static final Option<List<String>> TEXT = Option.of(
                    "text", "A,B", "Fields of free text, learned as words.", Parsers::names)
            .orElseInWords("a file's columns of sentences");

    public static final Option<List<String>> KEEP = Option.of(
            "keep",
            "A,B",
            "Fields to copy to each prediction and forecast, under kept. They stay features unless you ignore them.",
            Parsers::names);
    public static final Option<String> POSITIVE = Option.of(
                    "positive", "LABEL", "The positive class. It implies classification.", Parsers::text)
            .orElseInWords("1, true or yes");
    public static final Option<String> NEGATIVE = Option.of(
                    "negative",
                    "LABEL",
                    "With --positive: the negative class, so that any third label is rejected.",
                    Parsers::text)
            .orElseInWords("every other label");
    public static final Option<String> TIME_FORMAT = Option.of(
                    "time-format",
                    "PATTERN",
                    "A pattern for times, such as \"dd/MM/yyyy HH:mm\"; day-first or month-first; or what a number counts: seconds, millis, micros, nanos, days, or serial for a spreadsheet's dates.",
                    Parsers::timeFormat)
            .orElseInWords("as found");

    public static final Option<Location> PREDICTIONS = of(Channels.PREDICTIONS);
    public static final Option<String> OUTPUT_FORMAT = Option.of(
                    "output-format",
                    "FORM",
                    "json, or csv for a table: of predictions, forecasts, alerts, metrics and rejections.",
                    Parsers.choice("json", "csv"))
            .orElse("json");
    public static final Option<Location> METRICS = of(Channels.METRICS);
    public static final Option<Location> REJECTED = of(Channels.REJECTED);
    public static final Option<Location> MODELS = of(Channels.MODELS);
    public static final Option<Long> METRICS_EVERY = Option.of(
                    "metrics-every",
                    "N",
                    "Events of a key between its metrics; 0 for only drift and the last.",
                    Parsers.whole(0, ANY))
            .orElse("100");
    public static final Option<Long> MODELS_EVERY = Option.of(
                    "models-every",
                    "N",
                    "Events of a key between exports of its model; 0 for only the last.",
                    Parsers.whole(0, ANY))
            .orElseInWords("1000 on an endless topic, else 0");
    public static final Option<Long> FORECAST = Option.of(
            "forecast",
            "N",
            "Forecast each key's next N steps, when the input ends or the key expires, and score such forecasts along the way.",
            Parsers.whole(1, Outlook.MOST_STEPS));

    public static final Option<Location> FORECASTS = of(Channels.FORECASTS);

    public static final Option<Long> FORECAST_EVERY = Option.of(
                    "forecast-every",
                    "N",
                    "With --forecast: events of a key between its forecasts; 0 for only the last.",
                    Parsers.whole(0, ANY))
            .orElseInWords("100 on an endless topic, else 0");

    public static final Option<Location> ALERTS = of(Channels.ALERTS);
    public static final Option<List<URI>> ALERTMANAGER = Option.of(
            "alertmanager",
            "URL,URL",
            "Turns alerts on, and keeps them firing in this Alertmanager, or in each of a cluster. Its login and TLS are alertmanager.* in --kafka-config.",
            text -> Arrays.stream(text.split(",", -1))
                    .map(Alertmanager::parse)
                    .distinct()
                    .toList());
    public static final Option<Location> SUMMARY =
            Option.of("summary", "FILE", "The totals over all keys, as JSON.", Location::parse);
    public static final Option<Location> REPORT =
            Option.of("report", "FILE", "One self-contained HTML page.", Location::parse);

    public static final Option<List<String>> REPORT_KEYS = Option.of(
                    "report-keys",
                    "A,B",
                    "The keys that the report draws. One with a comma takes double quotes, as in '\"north,tea\"'.",
                    Parsers::names)
            .orElseInWords("a few large ones");

    public static final Option<Location> LABELS =
            Option.of("labels", "SRC", "Labels that come apart from their events, each with an id.", Location::parse);
    public static final Option<List<String>> LABEL_COLUMNS =
            Option.of("label-columns", "A,B", "The columns of --labels, if it is CSV with no header.", Parsers::list);
    public static final Option<Duration> LABEL_TIMEOUT = Option.of(
                    "label-timeout",
                    "TIME",
                    "How long an event waits for its label, and a label for its event. In a file they wait to its end, unless this or --default-label is given.",
                    Parsers::positiveDuration)
            .orElse("24h");
    public static final Option<Duration> LABEL_DELAY = Option.of(
            "label-delay",
            "TIME",
            "A backtest: learn each labelled event only once its key has one that is so much later.",
            Parsers::delay);

    public static final Option<String> DEFAULT_LABEL = Option.of(
                    "default-label", "LABEL", "Learn an event whose label does not come with this one.", Parsers::text)
            .orElseInWords("drop and count it");
    public static final Option<Long> MAX_PENDING = Option.of(
                    "max-pending",
                    "N",
                    "Events and labels that may wait per key; more are predicted, and rejected.",
                    Parsers.whole(1, ANY))
            .orElse(Long.toString(LabelOptions.MOST_PENDING));
    public static final Option<Boolean> GLOBAL =
            Option.flag("global", "Beside each key's own model, learn one from all keys. It takes one thread.");
    public static final Option<String> GLOBAL_BY =
            Option.of("global-by", "FIELD", "A global model for each value of this field.", text -> text);
    public static final Option<Long> GLOBAL_SHARDS = Option.of(
            "global-shards",
            "N",
            "A global model for each of N shards of the keys.",
            Parsers.whole(1, Grouping.MOST_SHARDS));

    public static final Option<String> ORDER = Option.of(
                    "order", "BY", "Learn each key in order of arrival, or of time.", Parsers.choice("arrival", "time"))
            .orElse("arrival");
    public static final Option<Duration> MAX_DELAY = Option.of(
                    "max-delay",
                    "TIME",
                    "With --order time, --every, --alerts or late labels on a topic: how far out of order events may come.",
                    Parsers::duration)
            .orElseInWords("5s; any, if the input has an end");
    public static final Option<Duration> IDLE_TIMEOUT = Option.of(
                    "idle-timeout",
                    "TIME",
                    "With --order time, --every, --alerts or late labels on a topic: stop waiting for a partition that has had nothing to read for so long; 0 for never.",
                    Parsers::duration)
            .orElse("5s");

    public static final Option<Duration> STATE_TTL = Option.of(
                    "state-ttl",
                    "TIME",
                    "Forget a key that has had no event for so long on the clock, once nothing of it is pending.",
                    Parsers::positiveDuration)
            .orElseInWords("never");
    public static final Option<Path> WARM_START =
            Option.of("warm-start", "FILE", "Start from the models that --models exported.", Parsers::path);
    public static final Option<String> PRIOR = Option.of(
                    "prior", "KEY", "With --warm-start: start every new key from this key's model.", Parsers::text)
            .orElseInWords("the model without a key, if there is one");
    public static final Option<String> STATE_BACKEND = Option.of(
                    "state-backend",
                    "NAME",
                    "Where the models are kept: heap or rocksdb.",
                    Parsers.choice("heap", "hashmap", "rocksdb"))
            .orElseInWords("the cluster's; heap locally");
    public static final Option<String> CHECKPOINT_DIR = Option.of(
                    "checkpoint-dir",
                    "DIR",
                    "Keep checkpoints here; none for nowhere. A local run resumes from the newest, and stops with a savepoint.",
                    Parsers::text)
            .orElseInWords(
                    "a folder in otol-state for an endless local run that writes to a topic or an Alertmanager, else none");
    public static final Option<Duration> CHECKPOINT_INTERVAL = Option.of(
                    "checkpoint-interval", "TIME", "Between checkpoints; 0 for none.", Parsers::duration)
            .orElseInWords("5s with Kafka or --checkpoint-dir, else none");
    public static final Option<Path> FROM_SAVEPOINT =
            Option.of("from-savepoint", "DIR", "Resume a local run from this savepoint or checkpoint.", Parsers::path);
    public static final Option<Boolean> FRESH =
            Option.flag("fresh", "If the restored models do not fit the settings, discard them instead of stopping.");

    public static final Option<Boolean> ACCEPT_LOSS = Option.flag(
            "accept-loss",
            "Go on although unread messages are gone, a commit was refused, or an input or output file has changed.");

    public static final Option<Boolean> POOL_TRANSACTIONS = Option.flag(
            "pool-transactions",
            "Reuse a few transactional ids, where each checkpoint takes a new one. There is no way back from it.");

    public static final Option<String> DELIVERY = Option.of(
                    "delivery",
                    "HOW",
                    "To Kafka: exactly-once, or at-least-once for low latency.",
                    Parsers.choice("exactly-once", "at-least-once"))
            .orElse("exactly-once");
    public static final Option<OffsetsInitializer> START = Option.of(
                    "start",
                    "WHERE",
                    "Where a new job starts in a topic: earliest, latest, committed or a time.",
                    Parsers::start)
            .orElse("earliest");
    public static final Option<String> GROUP = Option.of(
                    "group", "NAME", "The consumer group. The job's transactional ids start with it.", Parsers::text)
            .orElseInWords("otol- and the input's name");
    public static final Option<Boolean> BOUNDED =
            Option.flag("bounded", "Stop at what the topics hold when the job starts.");
    public static final Option<Path> KAFKA_CONFIG = Option.of(
            "kafka-config", "FILE", "Kafka client properties, such as those for SASL and TLS.", Parsers::path);

    public static final Option<Long> PARALLELISM = Option.of(
                    "parallelism", "N", "How many subtasks learn.", Parsers.whole(1, 32_768))
            .orElseInWords("the cluster's; 1 locally");
    public static final Option<String> FLINK =
            Option.of("D", "KEY=VALUE", "Any Flink setting. It may be repeated.", Parsers::text);
    public static final Option<Long> WEB_UI = Option.of(
            "web-ui",
            "PORT",
            "Serve Flink's web UI on this port of 127.0.0.1; 0 for a free one.",
            Parsers.whole(0, 65_535));
    public static final Option<Path> LOG = Option.of(
                    "log", "FILE", "Write Flink's and Kafka's logs here.", Parsers::path)
            .orElseInWords("nowhere");
    public static final Option<Path> CONFIG = Option.of(
            "config", "FILE", "A YAML file of options, by name. The command line wins over it.", Parsers::path);

    public static final Option<List<String>> ALGORITHMS = Option.of(
                    "algorithms", "A,B", "The algorithms to rank.", Parsers::names)
            .orElse("auto,ogd,d-ogd,omgd,ot-ons,ot-adagrad");
    public static final Option<Long> EVENTS = Option.of(
                    "events", "N", "How many events the demo stream has.", Parsers.whole(1, ANY))
            .orElse("100000");
    public static final Option<Location> TO =
            Option.of("to", "DEST", "Where the records go: kafka://host:port/topic, a path or -.", Location::parse);
    public static final Option<Long> RATE = Option.of(
                    "rate", "N", "At most so many records a second.", Parsers.whole(1, ANY))
            .orElseInWords("no limit");
    public static final Option<Long> PARTITIONS = Option.of(
                    "partitions", "N", "The partitions of a topic that has to be created.", Parsers.whole(1, 10_000))
            .orElseInWords("the broker's; 1 locally");
    public static final Option<Long> PORT = Option.of(
                    "port", "PORT", "The broker's port on 127.0.0.1; 0 for a free one.", Parsers.whole(0, 65_535))
            .orElse("9092");
    public static final Option<Path> DATA_DIR = Option.of(
                    "data-dir", "DIR", "Keep the topics here, from one start to the next.", Parsers::path)
            .orElseInWords("they go when it stops");
    public static final Option<Path> DATA = Option.of(
            "data", "DIR", "Holds breast_cancer.csv, pima.csv, boston.csv and california.csv.", Parsers::path);
    public static final Option<Path> PLOTS =
            Option.of("plots", "DIR", "Where the plots go.", Parsers::path).orElse("target/paper");
    public static final Option<Path> FILE = Option.of(
            "file", "FILE", "Flink SQL statements, each ended by a semicolon; - for standard input.", Parsers::path);
    public static final Option<Path> SAVEPOINT = Option.of(
            "savepoint",
            "DIR",
            "A savepoint, a checkpoint, or a folder of them, of which the newest counts.",
            Parsers::path);
    public static final Option<String> UID = Option.of(
                    "uid", "PREFIX", "The uid that your own job gave its learner.", Parsers::text)
            .orElse("otol");
    public static final Option<String> ONLY =
            Option.of("only", "KEY", "Print only this key's model. It may be repeated.", Parsers::text);

    public static final Map<Role, Option<String>> ROLES = Collections.unmodifiableMap(new EnumMap<>(Map.of(
            Role.GROUP,
            GLOBAL_BY,
            Role.TARGET,
            TARGET,
            Role.KEY,
            KEY,
            Role.ID,
            ID,
            Role.TIME,
            TIME,
            Role.WEIGHT,
            WEIGHT,
            Role.MEAN,
            MEAN,
            Role.BASELINE,
            BASELINE,
            Role.EXPERT,
            EXPERT)));
    public static final Option<String> ALGORITHM = Option.of(Setting.ALGORITHM);
    public static final Option<String> HOLIDAYS = Option.of(Setting.HOLIDAYS);

    public static final Option<String> ALERT_MIN = Option.of(Setting.ALERT_MIN);
    public static final Option<String> ALERT_AFTER = Option.of(Setting.ALERT_AFTER);
    public static final Option<String> ALERT_AHEAD = Option.of(Setting.ALERT_AHEAD);
    public static final List<Option<String>> ALERTING =
            Setting.OF_ALERTS.stream().map(Option::of).toList();

    /** {@link #FORECAST} and {@link #ALERTING} stand with the outputs that they shape. */
    public static final List<Option<String>> LEARNER = Arrays.stream(Setting.values())
            .filter(setting -> setting != Setting.FORECAST && !Setting.OF_ALERTS.contains(setting))
            .map(Option::of)
            .toList();

    public static final List<Option<Location>> CHANNELS =
            Channels.ALL.stream().map(Options::of).toList();

    private Options() {}

    public static Option<Location> of(Channel<?> channel) {
        Option<Location> option = Option.of(channel.name(), "DEST", channel.help(), Location::parse);
        if (channel == Channels.PREDICTIONS) {
            return option.orElse("-");
        }
        return channel == Channels.FORECASTS ? option.orElseInWords("-") : option;
    }

    private static Option<String> field(Role role, String help) {
        return Option.of(role.option(), "FIELD", help, Parsers::text);
    }
}
