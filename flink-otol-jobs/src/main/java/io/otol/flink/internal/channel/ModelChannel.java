package io.otol.flink.internal.channel;

import static io.otol.flink.internal.channel.Column.count;
import static io.otol.flink.internal.channel.Column.key;
import static io.otol.flink.internal.channel.Column.number;

import io.otol.flink.record.ModelExport;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

public final class ModelChannel extends Channel<ModelExport> {
    private static final long serialVersionUID = 1L;

    /** That of the columns. The state's bytes have their own. */
    public static final int FORMAT = 4;

    ModelChannel() {
        super(
                "models",
                "Each key's weights and state, when the input ends, the key expires, or an endless local run stops.",
                ModelExport.class,
                List.of(
                        Column.of("format", Column.Type.INT, model -> FORMAT),
                        key(ModelExport::key),
                        count("t", ModelExport::t),
                        Column.of("ts", Column.Type.TIME, ModelExport::time),
                        number("intercept", ModelExport::intercept),
                        Column.of("weights", Column.Type.NUMBER_MAP, ModelExport::weights),
                        Column.of("lagWeights", Column.Type.NUMBER_MAP, ModelExport::lagWeights)
                                .unless(Map.of()),
                        Column.of("leftOut", Column.Type.TEXT_LIST, ModelExport::leftOut)
                                .unless(List.of()),
                        Column.of("importance", Column.Type.NUMBER_MAP, ModelExport::importance)
                                .unless(Map.of()),
                        Column.of("labels", Column.Type.TEXT_MAP, ModelExport::labels)
                                .unless(Map.of()),
                        Column.of("settings", Column.Type.TEXT_MAP, ModelExport::settings),
                        Column.of("structure", Column.Type.TEXT_MAP, ModelExport::structure),
                        Column.of("state", Column.Type.BYTES, ModelExport::state),
                        count("stateChecksum", ModelChannel::checksum).within(ModelExport::state),
                        Column.of("backlog", Column.Type.BYTES, ModelChannel::backlog),
                        count("backlogChecksum", ModelChannel::checksum).within(ModelChannel::backlog)));
    }

    @Override
    public List<ModelExport> report(KeyView key, boolean isDue) throws Exception {
        return isDue || key.hasBacklog() ? List.of(key.export()) : List.of();
    }

    private static byte @Nullable [] backlog(ModelExport model) {
        return model.backlog().length == 0 ? null : model.backlog();
    }

    public static long checksum(byte[] bytes) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes);
        return checksum.getValue();
    }
}
