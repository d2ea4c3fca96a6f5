package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.flink.testing.Avro;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Registry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.avro.Schema;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One message, which must be read as it was written, from registries as they are set up. */
@Timeout(60)
class RegistryRunsTest {
    private static final Schema SALE = Avro.record("{'name':'price','type':'double'},{'name':'y','type':'double'}");
    private static final Schema SWAPPED = Avro.record("{'name':'y','type':'double'},{'name':'price','type':'double'}");

    @TempDir
    Path folder;

    private Kafka kafka;
    private String topic;
    private Registry registry;
    private byte[] message;

    @BeforeEach
    void start() throws Exception {
        kafka = Kafka.shared();
        topic = kafka.newTopic(1);
        registry = new Registry();
        message = Avro.message(1, SALE, "{'price':2,'y':30}");
    }

    @AfterEach
    void stop() {
        registry.close();
    }

    private Otol.Result run(String properties) throws IOException {
        return Otol.run(
                "run --bounded --algorithm ogd --input",
                kafka.url(topic),
                "--schema-registry",
                registry.url(),
                "--kafka-config",
                Files.writeString(folder.resolve("client.properties"), properties.replace("|", "\n")));
    }

    private void assertRead(String properties) throws Exception {
        kafka.sendBytes(topic, List.of(message));
        assertIsTheSale(run(properties));
    }

    private static void assertIsTheSale(Otol.Result result) {
        assertThat(result.records())
                .extracting(record -> record.get("y").asDouble())
                .containsExactly(30.0);
        assertThat(result.err()).doesNotContain("waiting");
    }

    private void publish(String path, JsonNode answer) {
        registry.answers.put(path, answer.toString());
    }

    private static ObjectNode referring(String fields, String name, String... references) {
        ObjectNode answer = Registry.answer("{'type':'record','name':'" + name + "','fields':[" + fields + "]}");
        for (String reference : references) {
            String[] parts = reference.split(" ", -1);
            answer.withArray("references")
                    .addObject()
                    .put("name", parts[0])
                    .put("subject", parts[0])
                    .put("version", Integer.parseInt(parts[1]));
        }
        return answer;
    }

    @Test
    void anIdAndItsReferencesAreThoseOfTheTopicsContext() throws Exception {
        registry.with(1, SWAPPED);
        publish(
                "/schemas/ids/1?subject=" + topic + "-value",
                referring("{'name':'in','type':'Price'},{'name':'y','type':'double'}", "Sale", "Price 1")
                        .put("subject", ":.linked:" + topic + "-value"));
        publish("/subjects/Price/versions/1", referring("{'name':'price','type':'string'}", "Price"));
        publish("/subjects/:.linked:Price/versions/1", referring("{'name':'price','type':'double'}", "Price"));

        assertRead("");
    }

    @Test
    void ofTwoVersionsOfATypeTheFirstCountsAsItDidForTheWriter() throws Exception {
        publish(
                "/schemas/ids/1",
                referring("{'name':'line','type':'Line'},{'name':'y','type':'double'}", "Sale", "Line 1", "Price 2"));
        publish("/subjects/Line/versions/1", referring("{'name':'price','type':'Price'}", "Line", "Price 1"));
        publish("/subjects/Price/versions/1", referring("{'name':'net','type':'double'}", "Price"));
        publish(
                "/subjects/Price/versions/2",
                referring("{'name':'net','type':'double'},{'name':'tax','type':'double'}", "Price"));

        assertRead("");
    }

    @ParameterizedTest
    @CsvSource({
        "0000000001, /schemas/ids/1",
        "01cc0e0e0e53c14a1a8f1a000000000001, /schemas/guids/cc0e0e0e-53c1-4a1a-8f1a-000000000001"
    })
    void anIdMayStandInAHeader(String header, String path) throws Exception {
        publish(path, Registry.answer(SALE.toString()));
        kafka.sendBytes(
                topic,
                List.of(Arrays.copyOfRange(message, 5, message.length)),
                new RecordHeader("__value_schema_id", HexFormat.of().parseHex(header)));

        assertIsTheSale(run(""));
        assertThat(Otol.run("run --bounded --input", kafka.url(topic)).err()).contains("--schema-registry URL");
    }

    @Test
    void aRedirectIsFollowedAndTheLoginStaysWithTheNamedServer() throws Exception {
        try (Registry other = new Registry().with(1, SALE)) {
            registry.redirects.putAll(Map.of("/schemas/ids/1", "/moved", "/moved", other.url() + "/schemas/ids/1"));

            assertRead("basic.auth.user.info=ann:s3cret");

            assertThat(registry.log).isNotEmpty().allMatch(request -> request.contains("Basic YW5uOnMzY3JldA=="));
            assertThat(other.log).isNotEmpty().noneMatch(request -> request.contains("Authorization"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "bearer.auth.credentials.source=STATIC_TOKEN|bearer.auth.token=fixed, Authorization=[Bearer fixed]",
        "schema.registry.bearer.auth.token=fixed|bearer.auth.logical.cluster=lsrc-1, Target-sr-cluster=[lsrc-1]",
        "bearer.auth.token=fixed|bearer.auth.identity.pool.id=pool-1, Confluent-identity-pool-id=[pool-1]",
        "basic.auth.credentials.source=SASL_INHERIT|sasl.jaas.config=a.Module required username=\"ann\" password=\"s3cret\";, Basic YW5uOnMzY3JldA=="
    })
    void theLoginIsSent(String properties, String header) throws Exception {
        registry.with(1, SALE);

        assertRead(properties);

        assertThat(registry.log).isNotEmpty().allMatch(request -> request.contains(header));
    }

    @ParameterizedTest
    @CsvSource({
        "OAUTHBEARER|bearer.auth.client.id=ann|bearer.auth.client.secret=s3cret|bearer.auth.scope=a b|bearer.auth.issuer.endpoint.url=",
        "SASL_OAUTHBEARER_INHERIT|sasl.jaas.config=a.Module required clientId=\"ann\" clientSecret=\"s3cret\" scope=\"a b\";|sasl.oauthbearer.token.endpoint.url="
    })
    void aTokenIsFetchedWithTheClientsCredentials(String properties) throws Exception {
        registry.with(1, SALE);
        try (Registry issuer = new Registry()) {
            issuer.answers.put("/token", "{\"access_token\":\"issued\"}");

            assertRead("bearer.auth.credentials.source=" + properties + issuer.url() + "/token");

            assertThat(registry.authorization).isEqualTo("Bearer issued");
            assertThat(issuer.log.peek())
                    .startsWith("POST")
                    .contains("Basic YW5uOnMzY3JldA==")
                    .endsWith("grant_type=client_credentials&scope=a+b");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "bearer.auth.credentials.source=CUSTOM, can be STATIC_TOKEN",
        "bearer.auth.credentials.source=OAUTHBEARER|bearer.auth.client.secret=s3cret, needs bearer.auth.issuer.endpoint.url",
        "bearer.auth.token=s3cret\\nmore, HTTP cannot send",
        "basic.auth.credentials.source=SASL_INHERIT|sasl.jaas.config=a.Module s3cret, sasl.jaas.config cannot be read",
        "schema.registry.ssl.truststore.location=absent.p12|schema.registry.ssl.truststore.password=s3cret, absent.p12"
    })
    void aLoginThatCannotBeMadeIsAMistake(String properties, String complaint) throws IOException {
        Otol.Result result = run(properties);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(complaint).doesNotContain("s3cret");
    }

    @Test
    void tlsTakesItsOwnStores() throws Exception {
        Path store = folder.resolve("store.p12");
        try (Child keytool = new Child(
                folder.resolve("out"),
                Map.of(),
                Otol.words(
                        Path.of(Child.JAVA).resolveSibling("keytool"),
                        "-genkeypair -keyalg EC -dname CN=registry -ext san=ip:127.0.0.1 -storepass s3cret -keystore",
                        store))) {
            keytool.awaitStatus(0);
        }
        KeyStore keys = KeyStore.getInstance(store.toFile(), "s3cret".toCharArray());
        KeyManagerFactory own = KeyManagerFactory.getInstance("PKIX");
        own.init(keys, "s3cret".toCharArray());
        TrustManagerFactory trusted = TrustManagerFactory.getInstance("PKIX");
        trusted.init(keys);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(own.getKeyManagers(), trusted.getTrustManagers(), null);
        registry.close();
        registry = Registry.behind(tls).with(1, SALE);

        String settings = "schema.registry.ssl.%1$s.location=%2$s|schema.registry.ssl.%1$s.password=s3cret|";
        assertRead(settings.formatted("truststore", store) + settings.formatted("keystore", store));
    }
}
