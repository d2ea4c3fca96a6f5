package io.otol.flink.internal.input.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.input.frame.Frame;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Turns messages in a schema registry's wire format into JSON. It is used by one thread, and asks the registry on another. */
public final class AvroMessages implements AutoCloseable {
    private static final int MOST_SCHEMAS = 1000;
    private static final long FIRST_PAUSE_MILLIS = 100;
    private static final long LONGEST_PAUSE_MILLIS = 5000;

    /** An id that the registry lacks may be given out later. */
    private static final long REFUSAL_NANOS = Duration.ofSeconds(5).toNanos();

    private static final CompletableFuture<Void> READY = CompletableFuture.completedFuture(null);
    private static final ObjectMapper JSON = new ObjectMapper();

    private final RegistryAccess access;
    private final RegistryClient registry;

    private final Consumer<String> notices;
    private final Map<SchemaId, CompletableFuture<Answer>> answers = new HashMap<>();
    private final ExecutorService asker = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "otol-schema-registry");
        thread.setDaemon(true);
        return thread;
    });

    private record Answer(@Nullable Schema type, String refusal, long nanoTime) {
        boolean isStale() {
            return type == null && System.nanoTime() - nanoTime > REFUSAL_NANOS;
        }
    }

    /** The notices say when the registry fails, and when it is back. */
    public AvroMessages(RegistryAccess access, Consumer<String> notices) {

        this.access = access;
        this.notices = notices;
        registry = new RegistryClient(access);
    }

    /** Whether a value among others in JSON is Avro. */
    public static boolean isAvro(byte[] value, IdHeaders ids) {
        return ids.value() == null ? SchemaId.of(value, null, false) != null : AvroFormat.isFramed(value, ids);
    }

    /** Completes once the registry has answered for the schemas of both, however long that takes. Either may be null. */
    public CompletableFuture<?> prepare(byte @Nullable [] key, byte @Nullable [] value, IdHeaders ids) {
        if (answers.size() > MOST_SCHEMAS) {
            answers.clear();
        }
        CompletableFuture<?> ofValue = value == null ? READY : prepare(SchemaId.of(value, ids.value(), false));
        return key == null ? ofValue : CompletableFuture.allOf(ofValue, prepare(SchemaId.of(key, ids.key(), true)));
    }

    private CompletableFuture<?> prepare(@Nullable SchemaId wanted) {
        return wanted == null
                ? READY
                : answers.compute(
                        wanted,
                        (id, known) -> known != null
                                        && !(known.isDone() && known.join().isStale())
                                ? known
                                : CompletableFuture.supplyAsync(() -> ask(id), asker));
    }

    /** The value must have been {@link #prepare prepared}. @throws RefusedException if it is no record in Avro */
    public byte[] record(byte[] value, IdHeaders ids) {
        byte[] json = toJson(value, ids.value(), false);
        if (json[0] != '{' && json[0] != '[') {
            throw new RefusedException("the message holds a single Avro value, and no record");
        }
        return json;
    }

    /** A prepared key's value, or that of its only field; the JSON of several. Any key that is not Avro stays as it is. */
    public byte[] key(byte[] key, IdHeaders ids) {
        try {
            if (SchemaId.of(key, ids.key(), true) == null) {
                return key;
            }
            byte[] json = toJson(key, ids.key(), true);
            JsonNode whole = JSON.readTree(json);
            JsonNode value =
                    whole.isObject() && whole.size() == 1 ? whole.elements().next() : whole;
            return value.isValueNode() ? value.asText("").getBytes(UTF_8) : json;
        } catch (RefusedException | IOException notAvro) {
            return key;
        }
    }

    private byte[] toJson(byte[] bytes, byte @Nullable [] header, boolean isKey) {
        SchemaId id = SchemaId.of(bytes, header, isKey);
        if (id == null) {
            throw new RefusedException(
                    header != null
                            ? "damaged Avro: its header holds no schema's id"
                            : "the message is not in a schema registry's wire format, which starts with a zero and a schema's id");
        }
        Answer answer = requireNonNull(answers.get(id)).join();
        if (answer.type == null) {
            throw new RefusedException(answer.refusal);
        }
        int start = header == null ? AvroFormat.FRAME_BYTES : 0;
        Transcoder transcoder = new Transcoder(bytes, start, bytes.length - start);
        Frame frame;
        try {
            frame = transcoder.next(answer.type, 0);
            transcoder.finish();
        } catch (RefusedException e) {
            throw new RefusedException("damaged Avro: " + e.getMessage());
        }
        if (frame.problem() != null) {
            throw new RefusedException(frame.problem());
        }
        return frame.bytes();
    }

    private Answer ask(SchemaId id) {
        try {
            // A registry's ids are positive, and it need not answer another in its usual way.
            if (id.isNegative()) {
                throw new RefusedException("damaged Avro: its schema's id is negative");
            }
            return new Answer(insist(id), "", 0);
        } catch (RefusedException e) {
            return new Answer(null, String.valueOf(e.getMessage()), System.nanoTime());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the reader was closed");
        }
    }

    private Schema insist(SchemaId id) throws InterruptedException {
        String name = "the schema registry at " + access.address();
        String told = null;
        for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
            try {
                Schema type = registry.fetch(id);
                if (told != null) {
                    notices.accept(name + " has given schema " + id.text() + ", and reading goes on");
                }
                return type;
            } catch (IOException e) {
                if (!Objects.equals(told, e.getMessage())) {
                    told = e.getMessage();
                    notices.accept("waiting for schema " + id.text() + " from " + name + ", and trying again: " + told);
                }
            }
            Thread.sleep(pause);
        }
    }

    @Override
    public void close() {
        asker.shutdownNow();
    }
}
