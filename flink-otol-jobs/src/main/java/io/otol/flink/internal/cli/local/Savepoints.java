package io.otol.flink.internal.cli.local;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.StoredJob;
import io.otol.flink.internal.learn.life.LearningOptions;
import io.otol.flink.internal.output.encode.ModelJson;
import io.otol.flink.internal.output.sink.LineSink;
import io.otol.flink.internal.state.Backlog;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.ReadingRules;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.ModelExport;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.state.api.OperatorIdentifier;
import org.apache.flink.state.api.SavepointReader;
import org.apache.flink.state.api.functions.KeyedStateReaderFunction;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Reads the models in a savepoint or a checkpoint. */
public final class Savepoints {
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

    /** Writes each key's model as a line of JSON. */
    public static void exportModels(Path savepoint, String uid, Location to) throws Exception {
        StoredJob job = open(savepoint);
        OperatorState learner = learner(job, savepoint, uid);
        StoredSettings stored = job.read(learner, StoredSettings.descriptor()).get(0);
        List<Integer> rules = job.read(learner, ReadingRules.descriptor());
        ModelReader reader = new ModelReader(
                spec(stored), stored.structure().get("target"), rules.isEmpty() ? null : ReadingRules.among(rules));
        boolean isRocksDb = learner.getStates().stream()
                .flatMap(subtask -> subtask.getManagedKeyedState().stream())
                .anyMatch(IncrementalKeyedStateHandle.class::isInstance);
        Configuration settings =
                new Configuration().set(StateBackendOptions.STATE_BACKEND, isRocksDb ? "rocksdb" : "hashmap");
        try (LocalCluster cluster = new LocalCluster(settings, 0)) {
            StreamExecutionEnvironment env = cluster.environment(settings);
            SavepointReader.read(env, savepoint.toString())
                    .readKeyedState(
                            OperatorIdentifier.forUid(LearningOptions.learnerUid(uid)),
                            reader,
                            Types.STRING,
                            TypeInformation.of(ModelExport.class))
                    .sinkTo(new LineSink<>(to, ModelJson::write));
            cluster.submit(env, "otol models").join();
        }
    }

    private static LearnerSpec spec(StoredSettings stored) {
        try {
            LearnerSpec.Builder builder = LearnerSpec.builder();
            stored.given().forEach(builder::set);
            LearnerSpec spec = builder.build();
            if (stored.structure().entrySet().containsAll(spec.structure().entrySet())) {
                return spec;
            }
            throw new IllegalArgumentException("the stored settings describe another learner");
        } catch (IllegalArgumentException e) {
            throw new UsageException(
                    "these models have parts that only their own job knows: export them there, through models()", e);
        }
    }

    private static final class ModelReader extends KeyedStateReaderFunction<String, ModelExport> {
        private static final long serialVersionUID = 1L;

        private final LearnerSpec spec;
        private final @Nullable String target;
        private final @Nullable ReadingRules rules;
        private transient ValueState<KeyState> state;
        private transient MapState<Long, Pending> delayed;

        ModelReader(LearnerSpec spec, @Nullable String target, @Nullable ReadingRules rules) {
            this.rules = rules;
            this.target = target;
            this.spec = spec;
        }

        @Override
        public void open(OpenContext context) {
            state = getRuntimeContext().getState(KeyState.descriptor());
            delayed = getRuntimeContext().getMapState(KeyState.delayedDescriptor());
        }

        @Override
        public void readKey(String key, Context context, Collector<ModelExport> out) throws Exception {
            KeyState stored = state.value();
            if (stored.hasModel()) {
                List<Pending> labels = new ArrayList<>();
                delayed.values().forEach(labels::add);
                out.collect(stored.export(spec, key, null, target, rules, new Backlog(new byte[0], labels)));
            }
        }
    }
}
