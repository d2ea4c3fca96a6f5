package io.otol.flink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.output.encode.ModelJson;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.StoredSpec;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads and writes exported models in the form of {@code --models} and {@code --warm-start}. */
public final class ModelFiles {
    private ModelFiles() {}

    /** Reads a file with one model a line. */
    public static List<ModelExport> read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return ModelJson.readAll(in);
        }
    }

    /**
     * Each key's latest model in such a file, ready to predict. The settings come from the file, and Flink need not be on
     * the class path. A model without a key stands under the empty one. Keys that shared a global model share it again, and so are for one thread.
     *
     * @throws IOException also if a model is damaged, or has parts of your own, for which there is {@link Model#fromBytes}
     */
    public static Map<String, Model> load(Path file) throws IOException {
        Map<Map<String, String>, LearnerSpec> specs = new HashMap<>();
        Map<String, Model> models = new LinkedHashMap<>();
        Map<String, GlobalModel> globals = new HashMap<>();
        for (ModelExport export : GroupExports.latest(read(file)).stream()
                .sorted(Comparator.comparing(export -> !GroupExports.isGlobal(export)))
                .toList()) {
            try {
                LearnerSpec spec =
                        specs.computeIfAbsent(export.settings(), given -> StoredSpec.of(given, export.structure()));
                String group = GroupExports.groupOf(export, export.settings().get(GroupExports.GROUPING));
                if (GroupExports.isGlobal(export)) {
                    globals.put(export.key(), GlobalModel.fromBytes(spec, export.state()));
                } else {
                    Model model = Model.fromBytes(spec, export.key(), export.state(), null);
                    GlobalModel global = group == null ? null : globals.get(GroupExports.keyOf(group));
                    models.put(export.key(), global == null ? model : global.adopt(model));
                }
            } catch (IllegalArgumentException e) {
                throw new IOException(
                        "the model of the key " + Names.quote(export.key())
                                + " cannot be loaded from its settings alone: " + e.getMessage(),
                        e);
            }
        }
        return models;
    }

    /** One line of such a file, without the line end. */
    public static String toJson(ModelExport model) {
        return new String(new JsonLine().of(model, Channels.MODELS.columns()), UTF_8);
    }
}
