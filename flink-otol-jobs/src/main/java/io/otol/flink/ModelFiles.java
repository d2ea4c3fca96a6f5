package io.otol.flink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.output.encode.ModelJson;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads and writes exported models in the form of {@code --models} and {@code --warm-start}. */
public final class ModelFiles {
    private ModelFiles() {}

    /** Reads a file with one model a line. */
    public static List<ModelExport> read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return ModelJson.readAll(in);
        }
    }

    /** One line of such a file, without the line end. */
    public static String toJson(ModelExport model) {
        return new String(new JsonLine().of(model, ModelJson::write), UTF_8);
    }
}
