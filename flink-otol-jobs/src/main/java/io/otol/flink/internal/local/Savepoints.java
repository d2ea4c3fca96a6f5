package io.otol.flink.internal.local;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.LearnerSpec;
import io.otol.flink.internal.connector.LineSink;
import io.otol.flink.internal.connector.Location;
import io.otol.flink.internal.encode.ModelJson;
import io.otol.flink.internal.operator.LearningOptions;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.state.api.OperatorIdentifier;
import org.apache.flink.state.api.SavepointReader;
import org.apache.flink.state.api.functions.KeyedStateReaderFunction;
import org.apache.flink.state.api.runtime.SavepointLoader;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Reads the models in a savepoint or a checkpoint. */
public final class Savepoints {
    private Savepoints() {}

    /** @throws UsageException if it is damaged or has no such state */
    public static OperatorState learnerState(Path savepoint, String uid) {
        OperatorID learner =
                OperatorIdentifier.forUid(LearningOptions.learnerUid(uid)).getOperatorId();
        try {
            return SavepointLoader.loadSavepointMetadata(savepoint.toString()).getOperatorStates().stream()
                    .filter(state -> state.getOperatorID().equals(learner) && state.getNumberCollectedStates() > 0)
                    .findAny()
                    .orElseThrow(
                            () -> new UsageException(savepoint + " holds no models under the uid " + Names.quote(uid)));
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            throw new UsageException("cannot read " + savepoint + ": it is damaged, or no savepoint", e);
        }
    }

    public static void exportModels(Path savepoint, String uid, Location to) throws Exception {
        boolean isRocksDb = learnerState(savepoint, uid).getStates().stream()
                .flatMap(subtask -> subtask.getManagedKeyedState().stream())
                .anyMatch(IncrementalKeyedStateHandle.class::isInstance);
        Configuration settings =
                new Configuration().set(StateBackendOptions.STATE_BACKEND, isRocksDb ? "rocksdb" : "hashmap");
        OperatorIdentifier learner = OperatorIdentifier.forUid(LearningOptions.learnerUid(uid));
        try (LocalCluster cluster = new LocalCluster(settings, 0)) {
            JsonNode stored = readSettings(cluster, savepoint, learner);
            StreamExecutionEnvironment env = cluster.environment(settings);
            SavepointReader.read(env, savepoint.toString())
                    .readKeyedState(
                            learner,
                            new ModelReader(
                                    spec(stored), stored.at("/structure/target").textValue()),
                            Types.STRING,
                            TypeInformation.of(ModelExport.class))
                    .sinkTo(new LineSink<>(to, ModelJson::write));
            cluster.submit(env, "otol models").join();
        }
    }

    private static JsonNode readSettings(LocalCluster cluster, Path savepoint, OperatorIdentifier learner)
            throws Exception {
        Path file = cluster.scratch().resolve("settings.json");
        StreamExecutionEnvironment env = cluster.environment(new Configuration());
        SavepointReader.read(env, savepoint.toString())
                .readUnionState(learner, StoredSettings.NAME, new RecordType<>(StoredSettings.Codec.class))
                .sinkTo(new LineSink<>(Location.parse(file.toString()), (stored, line) -> {
                    line.map("given", stored.given());
                    line.map("structure", stored.structure());
                }));
        cluster.submit(env, "otol settings").join();
        return new ObjectMapper().readTree(file.toFile());
    }

    private static LearnerSpec spec(JsonNode stored) {
        try {
            LearnerSpec.Builder builder = LearnerSpec.builder();
            stored.path("given")
                    .properties()
                    .forEach(setting ->
                            builder.set(setting.getKey(), setting.getValue().asText()));
            LearnerSpec spec = builder.build();
            if (spec.structure().entrySet().stream()
                    .allMatch(setting -> stored.path("structure")
                            .path(setting.getKey())
                            .asText()
                            .equals(setting.getValue()))) {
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
        private transient ValueState<KeyState> state;

        ModelReader(LearnerSpec spec, @Nullable String target) {
            this.target = target;
            this.spec = spec;
        }

        @Override
        public void open(OpenContext context) {
            state = getRuntimeContext().getState(KeyState.descriptor());
        }

        @Override
        public void readKey(String key, Context context, Collector<ModelExport> out) throws IOException {
            KeyState stored = state.value();
            if (stored.hasModel()) {
                out.collect(stored.export(spec, key, null, target));
            }
        }
    }
}
