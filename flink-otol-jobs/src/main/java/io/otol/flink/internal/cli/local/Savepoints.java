package io.otol.flink.internal.cli.local;

import static java.util.Objects.requireNonNull;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.job.StoredJob;
import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.output.sink.LineSink;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.Exporter;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.GroupState;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.KeyStates;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.internal.state.StoredSpec;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.state.api.OperatorIdentifier;
import org.apache.flink.state.api.SavepointReader;
import org.apache.flink.state.api.functions.KeyedStateReaderFunction;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.flink.util.FileUtils;

/** Reads the models in a savepoint or a checkpoint. */
public final class Savepoints {
    /** One takes milliseconds, and a job may checkpoint every ten. */
    private static final int ATTEMPTS = 20;

    /** Starts the name of the accumulator by which the job tells that it has met a wanted key. */
    private static final String FOUND = "found ";

    /** What is needed of a checkpoint, where its job cannot delete it. */
    private record Held(Path place, StoredSettings settings, boolean isRocksDb) {}

    private Savepoints() {}

    /** Refuses one that is damaged, or holds no models. */
    public static void check(Path savepoint, String uid) {
        learner(open(savepoint), savepoint, uid);
    }

    private static StoredJob open(Path savepoint) {
        return StoredJob.at(savepoint.toString())
                .orElseThrow(() -> new UsageException("cannot read " + savepoint + ": it is damaged, or no savepoint"));
    }

    private static OperatorState learner(StoredJob job, Path savepoint, String uid) {
        return job.learner(uid)
                .orElseThrow(
                        () -> new UsageException(savepoint + " holds no models under the uid " + Names.quote(uid)));
    }

    /**
     * Writes each key's model as a line of JSON.
     *
     * @param folder a savepoint or a checkpoint, or a folder of them, in which a job may still be running
     * @param only the keys that are wanted; empty for all
     */
    public static void exportModels(Path folder, String uid, Set<String> only, Location to) throws Exception {
        try (Scratch scratch = new Scratch()) {
            Held held = hold(folder, uid, scratch.path());
            ModelReader reader = new ModelReader(
                    new Exporter(
                            spec(held.settings),
                            held.settings.structure().get("target"),
                            held.settings.structure().get(GroupExports.GROUPING)),
                    only);
            Configuration settings =
                    new Configuration().set(StateBackendOptions.STATE_BACKEND, held.isRocksDb ? "rocksdb" : "hashmap");
            try (LocalCluster cluster = new LocalCluster(settings)) {
                StreamExecutionEnvironment env = cluster.environment(settings);
                SavepointReader.read(env, held.place.toString())
                        .readKeyedState(
                                OperatorIdentifier.forUid(Placement.learnerUid(uid)),
                                reader,
                                Types.STRING,
                                TypeInformation.of(ModelExport.class))
                        // Flink emits a null for each key that gives nothing.
                        .filter(model -> model != null)
                        .sinkTo(new LineSink<>(to, Channels.MODELS));
                LocalJob job = cluster.submit(env, "otol models");
                job.join();
                Set<String> found = job.accumulated().keySet();
                List<String> absent = only.stream()
                        .filter(key -> !found.contains(FOUND + key))
                        .toList();
                if (!absent.isEmpty()) {
                    throw new UsageException("--only: " + folder + " has no model of " + Names.list(absent, 5));
                }
            }
        }
    }

    /** A running job deletes each checkpoint once it has the next, so an attempt can fail in any of its steps. */
    private static Held hold(Path folder, String uid, Path scratch) throws Exception {
        for (int attempt = 1; ; attempt++) {
            Path copy = scratch.resolve(Integer.toString(attempt));
            try {
                Path savepoint = new CheckpointFolder(folder).require("--savepoint");
                StoredJob job = open(savepoint);
                OperatorState learner = learner(job, savepoint, uid);
                StoredSettings settings =
                        job.read(learner, Descriptors.settings()).get(0);

                StoredJob.Format format = job.format(uid);
                if (format == StoredJob.Format.PORTABLE) {
                    // No job deletes a savepoint. It is read on RocksDB, since it need not fit the heap.
                    return new Held(savepoint, settings, true);
                }
                StateCopy.write(job, learner, copy);
                return new Held(copy, settings, format == StoredJob.Format.ROCKSDB);
            } catch (IOException | UncheckedIOException | UsageException e) {
                FileUtils.deleteDirectoryQuietly(copy.toFile());
                if (attempt == ATTEMPTS) {
                    throw e instanceof UsageException known
                            ? known
                            : new UsageException("cannot read " + folder + ": " + e.getMessage(), e);
                }
            }
        }
    }

    private static LearnerSpec spec(StoredSettings stored) {
        try {
            return StoredSpec.of(stored.given(), stored.structure());
        } catch (IllegalArgumentException e) {
            throw new UsageException(
                    "these models have parts that only their own job knows: export them there, through models()", e);
        }
    }

    @SuppressWarnings("NullAway.Init") // A job has either lone keys, or groups and their members.
    private static final class ModelReader extends KeyedStateReaderFunction<String, ModelExport> {
        private static final long serialVersionUID = 1L;

        private final Exporter exporter;
        private final Set<String> only;
        private transient ModelStore models;
        private transient KeyStates states;
        private transient ValueState<GroupState> group;
        private transient MapState<String, KeyState> members;
        private transient MapState<Long, Pending> delayed;

        ModelReader(Exporter exporter, Set<String> only) {
            this.only = Set.copyOf(only);
            this.exporter = exporter;
        }

        @Override
        public void open(OpenContext context) {
            models = new ModelStore(
                    exporter.spec(),
                    null,
                    null,
                    dropped -> Notices.give("an event of the key "
                            + Names.quote(String.valueOf(
                                    requireNonNull(dropped.event()).key())) + ": " + dropped.reason()));
            if (exporter.grouping() == null) {
                states = new KeyStates(getRuntimeContext(), false);
            } else {
                group = getRuntimeContext().getState(Descriptors.group());
                members = getRuntimeContext().getMapState(Descriptors.members());
            }
            delayed = getRuntimeContext().getMapState(Descriptors.delayed());
        }

        @Override
        public void readKey(String owner, Context context, Collector<ModelExport> out) throws Exception {
            if (exporter.grouping() == null) {
                if (isWanted(owner)) {
                    export(new Key(owner, requireNonNull(states.get()), null), owner, out);
                }
                return;
            }
            GroupState shared = group.value();
            boolean hasWanted = isWanted(GroupExports.keyOf(owner));
            for (Map.Entry<String, KeyState> member : members.entries()) {
                if (isWanted(member.getKey())) {
                    export(new Key(member.getKey(), member.getValue(), shared), owner, out);
                    hasWanted = true;
                }
            }
            if (hasWanted) {
                found(GroupExports.keyOf(owner));
                out.collect(exporter.export(owner, shared, new byte[0]));
            }
        }

        private boolean isWanted(String key) {
            return only.isEmpty() || only.contains(key);
        }

        private void found(String key) {
            if (only.contains(key)) {
                getRuntimeContext().getIntCounter(FOUND + key).add(1);
            }
        }

        private void export(Key key, String partition, Collector<ModelExport> out) throws Exception {
            if (key.state().hasModel()) {
                found(key.name());
                List<Pending> labels = new ArrayList<>();
                for (long place = 0; place < key.state().delayed.size(); place++) {
                    labels.add(delayed.get(key.address(place)));
                }
                out.collect(exporter.export(key, partition, models, key.state().backlog(labels)));
            }
        }
    }
}
