package io.otol.flink.internal.job.option;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.internal.text.Utf8Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Options in YAML. Values are taken as they are spelt, so that {@code yes} and {@code 007} stay text. */
public final class ConfigFile {
    private ConfigFile() {}

    /** The values in the file, which may name only these options. */
    public static Arguments read(Path file, List<Option<?>> options) {
        Map<String, Option<?>> byName = new LinkedHashMap<>();
        options.forEach(option -> byName.put(option.name(), option));
        Arguments arguments = Arguments.NONE;
        try (JsonParser yaml = new YAMLFactory()
                .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                .createParser(Utf8Streams.open(Files.newInputStream(file), null))) {
            JsonToken first = yaml.nextToken();
            if (first != null && first != JsonToken.START_OBJECT) {
                throw new UsageException("--config: " + file + " must hold lines such as 'target: sales'");
            }
            for (String name = yaml.nextFieldName(); name != null; name = yaml.nextFieldName()) {
                Option<?> option = byName.get(name.replaceFirst("^-+", ""));
                if (option == null || option.equals(Options.CONFIG)) {
                    throw new UsageException("--config: this command has no option " + Names.quote(name)
                            + "; the nearest are " + Names.list(Names.nearest(name, byName.keySet()), 3));
                }
                yaml.nextToken();
                arguments = arguments.with(option, values(yaml, option));
            }
        } catch (JsonProcessingException e) {
            throw new UsageException(
                    "--config: " + file + " is not valid YAML"
                            + (e.getLocation() == null
                                    ? ""
                                    : " near line " + e.getLocation().getLineNr())
                            + "; quote a value such as \"-\" or \"@kafka\", and name each option once",
                    e);
        } catch (IOException e) {
            throw new UsageException("--config: cannot read " + file, e);
        }
        return arguments;
    }

    private static List<String> values(JsonParser yaml, Option<?> option) throws IOException {
        JsonToken token = yaml.currentToken();
        if (token.isScalarValue()) {
            return List.of(token == JsonToken.VALUE_NULL ? "" : yaml.getText());
        }
        if (!option.equals(Options.FLINK) && !(option.isList() && token == JsonToken.START_ARRAY)) {
            throw new UsageException(
                    "--config: " + option.name() + " takes " + (option.isList() ? "a list" : "one value"));
        }
        List<String> values = new ArrayList<>();
        while (!yaml.nextToken().isStructEnd()) {
            String name = token == JsonToken.START_OBJECT ? yaml.getText() + "=" : "";
            if (!(name.isEmpty() ? yaml.currentToken() : yaml.nextToken()).isScalarValue()) {
                throw new UsageException("--config: " + option.name() + " holds plain values, not lists or maps");
            }
            values.add(option.isList() ? '"' + yaml.getText().replace("\"", "\"\"") + '"' : name + yaml.getText());
        }
        return values;
    }
}
