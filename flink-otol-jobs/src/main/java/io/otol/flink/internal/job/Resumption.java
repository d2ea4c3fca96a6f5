package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;

/** What a job takes over from the savepoint that it starts from, before its input is looked at. */
final class Resumption {
    private Resumption() {}

    static KeySpelling settle(Arguments arguments, LearningOptions options) {
        Optional<StoredJob> stored = stored(arguments);
        if (options.input().endless()) {
            stored.ifPresent(job -> Map.of("events", Options.INPUT, "labels", Options.LABELS)
                    .forEach((name, option) -> arguments.find(option).ifPresent(input -> checkOpen(job, name, input))));
        }
        return stored.flatMap(job -> job.learner(Placement.DEFAULT_UID)
                        .map(learner -> KeySpelling.of(job.read(learner, Descriptors.keySpelling()))))
                .orElse(KeySpelling.NORMAL);
    }

    /** Flink would fail on another backend's checkpoint with an error that does not say so. */
    static void checkBackend(ReadableConfig settings, String uid) {
        String path = settings.getOptional(StateRecoveryOptions.SAVEPOINT_PATH).orElse("");
        String backend = settings.get(StateBackendOptions.STATE_BACKEND);
        StoredJob.Format format = StoredJob.at(path).map(job -> job.format(uid)).orElse(StoredJob.Format.PORTABLE);
        if (!format.isReadBy(backend)) {
            String own = format == StoredJob.Format.HEAP ? "heap" : "rocksdb";
            throw new UsageException(
                    path + " is a checkpoint of the state backend " + own
                            + (format == StoredJob.Format.HEAP ? "" : " or forst")
                            + ", and it takes a savepoint to move to another. Resume with --state-backend " + own
                            + "; to move, stop that job with flink stop, or locally with --checkpoint-dir and Ctrl-C, and resume from its savepoint");
        }
    }

    static Optional<StoredJob> stored(Arguments arguments) {
        return arguments.all(Options.FROM_SAVEPOINT).stream().findAny().flatMap(StoredJob::at);
    }

    private static void checkOpen(StoredJob job, String name, Location input) {
        if (input instanceof Location.Topic && job.hasEnded(Sources.uid(name, input))) {
            throw new UsageException("the stored job had read topic " + Names.quote(input.name())
                    + " to its end under --bounded, and Flink cannot open it again: finish that job with --bounded and --models, "
                    + "and then start one with --warm-start and --start committed");
        }
    }

    /** Whether the stored job did; empty if there is none, or its models are to be discarded. */
    static Optional<Boolean> ordersByTime(Arguments arguments) {
        return stored(arguments)
                .filter(job -> !arguments.get(Options.FRESH))
                .flatMap(job -> job.learner(Placement.DEFAULT_UID)
                        .flatMap(learner -> job.read(learner, Descriptors.settings()).stream()
                                .findAny()))
                .map(settings -> "time".equals(settings.structure().get("order")));
    }
}
