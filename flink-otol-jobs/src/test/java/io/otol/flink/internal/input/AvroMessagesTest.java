package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.RegistryAccess;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.avro.AvroMessages;
import io.otol.flink.internal.input.avro.IdHeaders;
import io.otol.flink.internal.input.json.JsonFormat;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.testing.Avro;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Registry;
import io.otol.flink.testing.Schemas;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class AvroMessagesTest {
    private static final Schema FIRST = Avro.record(
            "{'name':'key','type':'int'},{'name':'a','type':'int'},{'name':'old','type':'string'},{'name':'y','type':'float'}");
    private static final String RECORD = "{'key':20000000,'a':1,'old':'x','y':0.1}";

    @TempDir
    Path folder;

    private final List<String> notices = new CopyOnWriteArrayList<>();
    private Registry registry;
    private AvroMessages messages;
    private Decoder decoder;
    private IdHeaders ids = IdHeaders.NONE;

    @BeforeEach
    void start() throws IOException {
        registry = new Registry().with(1, FIRST);
        connect("key", null);
    }

    private void connect(String key, Path properties) {
        var schema = Schemas.of(
                Schemas.syntax(AvroFormat.AVRO, "", List.of()), Map.of(Role.KEY, key, Role.TARGET, "y"), null);
        messages = new AvroMessages(
                new RegistryAccess(RegistryAccess.parse(registry.url() + "/"), "sales", new KafkaAccess(properties)),
                notices::add);
        decoder = new Decoder(schema, messages);
    }

    @AfterEach
    void stop() {
        messages.close();
        registry.close();
    }

    private String decode(byte[] key, byte[] value) {
        Optional.ofNullable(decoder.prepare(key, value, ids)).ifPresent(CompletableFuture::join);
        Decoded decoded = decoder.decode(key, value, ids, 0, "offset ", 42).get(0);
        return decoded.event() != null
                ? Decodings.meaning(decoded.event())
                : decoded.rejection().origin() + ": " + decoded.rejection().reason();
    }

    @Test
    void fieldsMayBeAddedDroppedAndPromoted() throws IOException {
        Schema second = Avro.record(
                "{'name':'y','type':'double'},{'name':'key','type':'double'},{'name':'a','type':'long'},{'name':'b','type':['null','int'],'default':null}");
        registry.with(2, second);

        assertThat(decode(null, Avro.message(1, FIRST, RECORD))).isEqualTo("20000000 {a=1.0, old='x'} 0.1");
        assertThat(decode(null, Avro.message(2, second, "{'y':0.1,'key':2e7,'a':1,'b':{'int':4}}")))
                .isEqualTo("20000000 {a=1.0, b=4.0} 0.1");
        assertThat(decode(null, Avro.message(1, FIRST, RECORD))).endsWith("0.1");
        assertThat(registry.requests).hasValue(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "0000000001 0202 | damaged Avro: it is cut short",
                "0000000001 0202 feffffff0f 78 | damaged Avro: a length goes past its end",
                "0000000001 0202 01 78 | damaged Avro: a length goes past its end",
                "0000000001 ffffffffffff | damaged Avro: a number or a count is invalid",
                "0000000001 0202 0278 00000000 00 | damaged Avro: it has more bytes than its schema reads",
                "0000000001 0202 02ff 00000000 | damaged Avro: a string is not UTF-8",
                "0000000002 08 | damaged Avro: a union or an enum has no such choice",
                "0000000002 02 feffffffffffff7f | damaged Avro: a number or a count is invalid",
                "0000000003 | damaged Avro: it has no end in sight",
                "00ffffffff 00 | damaged Avro: its schema's id is negative",
                "0000000009 00 | the schema registry has no schema with the message's id, 9",
                "0000000004 00 | the message's schema, 4, is 'PROTOBUF', and not Avro",
                "7b7d | the message is not in a schema registry's wire format"
            })
    void aDamagedMessageIsRejectedWithItsPlace(String hex, String reason) {
        registry.with(2, Avro.record("{'name':'a','type':['null',{'type':'array','items':'null'}]}"))
                .with(3, Avro.record("{'name':'self','type':'R'}"));
        registry.answers.put("/schemas/ids/4", "{\"schemaType\":\"PROTOBUF\",\"schema\":\"\"}");

        assertThat(decode(null, HexFormat.of().parseHex(hex.replace(" ", "")))).startsWith("offset 42: " + reason);
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 401, 403, 404, 500})
    void anyOtherAnswerIsRetriedAndTheLoginIsNeverTold(int status) throws IOException {
        connect("key", Files.writeString(folder.resolve("login"), "basic.auth.user.info=ann:s3cret"));
        registry.failures.add(status);

        assertThat(decode(null, Avro.message(1, FIRST, RECORD))).endsWith("0.1");
        assertThat(registry.authorization).isEqualTo("Basic YW5uOnMzY3JldA==");
        assertThat(notices).hasSize(2).noneMatch(notice -> notice.contains("s3cret") || notice.contains("YW5u"));
        assertThat(notices.get(0)).contains(registry.url(), "trying again");
    }

    @Test
    void aRegistryThatRefusesConnectionsIsAwaited() throws Exception {
        byte[] message = Avro.message(1, FIRST, RECORD);
        registry.close();
        CompletableFuture<?> ready = decoder.prepare(null, message, ids);
        Otol.await("a notice", () -> !notices.isEmpty());

        assertThat(ready).isNotDone();
        assertThat(notices.get(0)).contains("cannot be reached");
        registry = new Registry(registry.port()).with(1, FIRST);
        assertThat(decode(null, message)).endsWith("0.1");
    }

    @Test
    void aSchemaMayReferToOthers() throws IOException {
        ObjectNode answer = JsonNodeFactory.instance
                .objectNode()
                .put("schema", "{'type':'record','name':'O','fields':[{'name':'in','type':'R'}]}".replace('\'', '"'));
        answer.putArray("references")
                .addObject()
                .put("name", "R")
                .put("subject", "a b")
                .put("version", 3);
        registry.answers.put("/schemas/ids/2", answer.toString());
        registry.answers.put("/subjects/a b/versions/3", registry.answers.get("/schemas/ids/1"));

        assertThat(decode(null, Avro.message(2, FIRST, RECORD))).contains("in.old='x'");
    }

    @Test
    void aMessagesKeyIsReadAsAvroIfItIs() throws IOException {
        Schema key = Avro.record("{'name':'store','type':'string'}");
        registry.with(2, key);
        connect("@kafka", null);
        byte[] value = Avro.message(1, FIRST, RECORD);

        assertThat(decode(Avro.message(2, key, "{'store':'north'}"), value)).startsWith("north {");
        assertThat(decode("south".getBytes(UTF_8), value)).startsWith("south {");
        assertThat(decode(ByteBuffer.allocate(8).putLong(7).array(), value)).startsWith("0x0000000000000007 {");
    }

    @Test
    void readAsJsonItNamesTheFormatAndUtf16IsStillRead() throws IOException {
        decoder = new Decoder(Schemas.of(Schemas.syntax(JsonFormat.JSON, "", List.of()), Map.of(), null));

        assertThat(decode(null, Avro.message(1, FIRST, RECORD))).contains("--format avro", "--schema-registry");
        assertThat(decode(null, "{\"a\":1}".getBytes(StandardCharsets.UTF_16BE)))
                .contains("a=1.0");
    }

    @Test
    void aKeyHasItsOwnSubjectAndItsOwnHeader() throws IOException {
        Schema key = Avro.record("{'name':'store','type':'string'}");
        registry.answers.put(
                "/schemas/ids/1?subject=sales-key",
                Registry.answer(key.toString()).toString());
        connect("@kafka", null);
        byte[] framed = Avro.message(1, key, "{'store':'north'}");
        byte[] value = Avro.message(1, FIRST, RECORD);

        assertThat(decode(framed, value)).startsWith("north {");
        ids = new IdHeaders(Arrays.copyOf(framed, 5), null);
        assertThat(decode(Arrays.copyOfRange(framed, 5, framed.length), value)).startsWith("north {");
    }

    @Test
    void aHeaderThatHoldsNoIdOrAnUnknownOneRejectsItsMessage() {
        ids = new IdHeaders(null, new byte[] {1, 2});
        assertThat(decode(null, new byte[9])).endsWith("its header holds no schema's id");
        ids = new IdHeaders(null, HexFormat.of().parseHex("01" + "ab".repeat(16)));
        assertThat(decode(null, new byte[9]))
                .endsWith("no schema with the message's id, abababab-abab-abab-abab-abababababab");
    }

    @Test
    void anExpiredTokenIsReplacedWithoutANotice() throws IOException {
        registry.with(2, FIRST).answers.put("/token", "{\"access_token\":\"first\"}");
        connect(
                "key",
                Files.writeString(
                        folder.resolve("login"),
                        "bearer.auth.client.id=a\nbearer.auth.client.secret=b\nbearer.auth.issuer.endpoint.url="
                                + registry.url() + "/token"));
        decode(null, Avro.message(1, FIRST, RECORD));
        registry.answers.put("/token", "{\"access_token\":\"second\"}");
        registry.failures.add(401);

        assertThat(decode(null, Avro.message(2, FIRST, RECORD))).endsWith("0.1");
        assertThat(registry.authorization).isEqualTo("Bearer second");
        assertThat(notices).isEmpty();
    }

    @Test
    void aRedirectThatLoopsIsNamed() throws Exception {
        registry.redirects.put("/schemas/ids/1", "/schemas/ids/1");

        assertThat(decoder.prepare(null, Avro.message(1, FIRST, RECORD), ids)).isNotNull();

        Otol.await("a notice", () -> !notices.isEmpty());
        assertThat(notices.get(0)).endsWith("it redirects more than 5 times");
    }
}
