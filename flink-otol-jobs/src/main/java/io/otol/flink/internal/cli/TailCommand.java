package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.source.TopicTail;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.sink.WriteFailures;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** {@code tail}: prints a topic's committed messages, one to a line. */
final class TailCommand {
    private static final long PAUSE_MILLIS = 200;

    /** What would end the line, drive a terminal, or turn the text around. */
    private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\x{2028}-\\x{202e}\\x{2066}-\\x{2069}&&[^\\t]]");

    private static final ObjectMapper JSON = new ObjectMapper();

    private TailCommand() {}

    static int run(Arguments arguments, Console console, StopRequest stop) throws IOException, InterruptedException {
        if (!(arguments.get(Options.INPUT) instanceof Location.Topic topic)) {
            throw new UsageException("tail reads a topic: --input kafka://host:port/topic");
        }
        KafkaAccess access =
                new KafkaAccess(arguments.find(Options.KAFKA_CONFIG).orElse(null));
        boolean bounded = arguments.get(Options.BOUNDED);
        Set<String> only = Set.copyOf(arguments.all(Options.ONLY));
        stop.heed();
        try (TopicTail tail = new TopicTail(topic, access)) {
            boolean isNew = !tail.exists();
            if (isNew) {
                nameMissing(topic, access, bounded, console);
            }
            while (!stop.isMade() && !tail.exists()) {
                Thread.sleep(PAUSE_MILLIS);
            }
            if (!stop.isMade()) {
                // All of a topic that was waited for comes after what was then the latest.
                boolean fromStart =
                        isNew && arguments.all(Options.START).stream().anyMatch("latest"::equalsIgnoreCase);
                tail.start(fromStart ? OffsetsInitializer.earliest() : arguments.get(Options.START), bounded);
            }
            while (!stop.isMade() && !tail.hasEnded()) {
                print(tail.poll().stream()
                        .filter(message -> only.isEmpty() || hasKey(message, only))
                        .toList());
            }
        } catch (KafkaException e) {
            if (!stop.isMade()) {
                throw new Topics(access).explain(topic, e);
            }
        }
        return 0;
    }

    private static void nameMissing(Location.Topic topic, KafkaAccess access, boolean bounded, Console console) {
        try {
            new Topics(access).requireExisting(topic);
        } catch (UsageException e) {
            if (bounded) {
                throw e;
            }
            console.note(e.getMessage() + ". Waiting for it; stop with Ctrl-C");
        }
    }

    private static boolean hasKey(ConsumerRecord<byte[], byte[]> message, Set<String> keys) {
        if (message.key() != null && keys.contains(new String(message.key(), UTF_8))) {
            return true;
        }
        try {
            JsonNode key = message.value() == null
                    ? null
                    : JSON.readTree(message.value()).get("key");
            return key != null && !key.isNull() && keys.contains(key.asText());
        } catch (IOException notJson) {
            return false;
        }
    }

    private static void print(List<ConsumerRecord<byte[], byte[]>> messages) throws IOException {
        StringBuilder lines = new StringBuilder();
        messages.forEach(message -> lines.append(line(message.value())).append('\n'));
        System.out.writeBytes(lines.toString().getBytes(UTF_8));
        WriteFailures.checkStandardOutput();
    }

    /** The escapes are JSON's, so JSON means what it did: there, a line end stands only between tokens, where a space will do. */
    static String line(byte @Nullable [] value) {
        if (value == null) {
            return "null";
        }
        String text = Encodings.decode(value);
        boolean isJson =
                text.stripLeading().startsWith("{") || text.stripLeading().startsWith("[");
        return UNSAFE.matcher(text).replaceAll(found -> {
            char c = found.group().charAt(0);
            return isJson && (c == '\n' || c == '\r')
                    ? " "
                    : Matcher.quoteReplacement("\\" + "u" + HexFormat.of().toHexDigits(c));
        });
    }
}
