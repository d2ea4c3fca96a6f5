package io.otol.flink.internal.input.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.endpoint.RegistryConnection;
import io.otol.flink.internal.text.Names;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.Schema;

/** Finds a schema, and those that it refers to, through a registry's REST interface. */
final class RegistryClient {
    private static final int NO_SUCH_SCHEMA = 40403;
    private static final Pattern CONTEXT = Pattern.compile(":\\.[^:]*:");

    private final RegistryConnection connection;
    private final String topic;

    RegistryClient(RegistryAccess access) {
        connection = new RegistryConnection(access);
        topic = access.topic();
    }

    /**
     * @throws RefusedException if the registry says that it has no Avro schema with this id
     * @throws IOException for any other answer, and for none: asking again may help
     */
    Schema fetch(SchemaId id) throws IOException, InterruptedException {
        JsonNode answer = find(id);
        if (isAbsent(answer)) {
            throw new RefusedException("the schema registry has no schema with the message's id, " + id.text());
        }
        String language = answer.path("schemaType").asText("AVRO");
        if (!language.equals("AVRO")) {
            throw new RefusedException(
                    "the message's schema, " + id.text() + ", is " + Names.quote(language) + ", and not Avro");
        }
        List<String> texts = new ArrayList<>();
        collect(answer, "", texts, new HashSet<>());
        Schema.Parser parser = Transcoder.newParser();
        try {
            texts.subList(0, texts.size() - 1).forEach(parser::parse);
            return parser.parse(texts.get(texts.size() - 1));
        } catch (RuntimeException e) {
            throw new RefusedException("the message's schema, " + id.text() + ", is no valid Avro: "
                    + Names.quote(String.valueOf(e.getMessage())));
        }
    }

    /** Each of a registry's contexts counts its own ids, and the topic's subject tells it which is meant. */
    private JsonNode find(SchemaId id) throws IOException, InterruptedException {
        if (id.isGuid()) {
            return get("/schemas/guids/" + id.text());
        }
        String path = "/schemas/ids/" + id.text();
        JsonNode answer = get(path + "?subject=" + encode(topic + (id.isOfKey() ? "-key" : "-value")));
        // Subjects may be named after records instead, and not every registry then looks further by itself.
        return isAbsent(answer) ? get(path) : answer;
    }

    /**
     * Adds the schemas that one refers to, and then itself. Of two versions of a type the first that is met counts, as it
     * does for the registry's own serializer. A subject without a context is in that of the schema that names it.
     */
    private void collect(JsonNode answer, String outerContext, List<String> texts, Set<String> names)
            throws IOException, InterruptedException {
        if (!answer.path("schema").isTextual()) {
            throw new IOException("its answer holds no schema");
        }
        String context = contextOf(answer.path("subject").asText(), outerContext);
        for (JsonNode reference : answer.path("references")) {
            String subject = reference.path("subject").asText();
            if (names.add(reference.path("name").asText(subject))) {
                String inner = contextOf(subject, context);
                String path = "/subjects/" + encode(subject.startsWith(inner) ? subject : inner + subject)
                        + "/versions/" + reference.path("version").asInt() + "?deleted=true";
                collect(get(path), inner, texts, names);
            }
        }
        texts.add(answer.get("schema").asText());
    }

    private static String contextOf(String subject, String otherwise) {
        Matcher context = CONTEXT.matcher(subject);
        return context.lookingAt() ? context.group() : otherwise;
    }

    /** A 404 counts only with the registry's own code: a proxy or a wrong path gives one too. */
    private JsonNode get(String path) throws IOException, InterruptedException {
        RegistryConnection.Answer answer = connection.get(path);
        if (answer.status() == 200 || (answer.status() == 404 && isAbsent(answer.body()))) {
            return answer.body();
        }
        throw new IOException("it answers with status " + answer.status());
    }

    private static boolean isAbsent(JsonNode answer) {
        return answer.path("error_code").asInt() == NO_SUCH_SCHEMA;
    }

    private static String encode(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }
}
