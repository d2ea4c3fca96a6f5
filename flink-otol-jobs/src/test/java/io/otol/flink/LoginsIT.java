package io.otol.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Flink;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.LoginPlugIn;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A broker that demands a login, from the job jar in Flink's class loader for users' code, and from the launcher. */
@Timeout(180)
class LoginsIT {
    private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
    private static final String PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule required";
    private static final String OAUTH = "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required";
    private static final String PLUG_IN = "sasl.mechanism=PLAIN\nsasl.jaas.config=" + PLAIN
            + ";\nsasl.client.callback.handler.class=" + LoginPlugIn.class.getName();

    @TempDir
    static Path data;

    private static RsaJsonWebKey key;
    private static LocalBroker broker;
    private static Kafka kafka;
    private static String input;
    private static HttpServer issuer;
    private static String endpoint;
    private static Flink cluster;

    @TempDir
    Path folder;

    @BeforeAll
    static void startServers() throws Exception {
        key = RsaJwkGenerator.generateJwk(2048);
        key.setKeyId("only");
        String keys = "file:" + Files.writeString(data.resolve("keys.json"), new JsonWebKeySet(key).toJson());
        System.setProperty(ALLOWED_URLS, keys);
        String login = "%s username=\"%s\" password=\"%s\"".formatted(PLAIN, LoginPlugIn.USER, LoginPlugIn.PASSWORD);
        broker = new LocalBroker(
                0,
                data.resolve("kafka"),
                Map.of(
                        "listener.security.protocol.map",
                        "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                        "sasl.enabled.mechanisms",
                        "PLAIN,OAUTHBEARER",
                        "sasl.mechanism.inter.broker.protocol",
                        "PLAIN",
                        "listener.name.clients.plain.sasl.jaas.config",
                        "%s user_%s=\"%s\";".formatted(login, LoginPlugIn.USER, LoginPlugIn.PASSWORD),
                        "listener.name.clients.oauthbearer.sasl.jaas.config",
                        OAUTH + ";",
                        "listener.name.clients.oauthbearer.sasl.server.callback.handler.class",
                        OAuthBearerValidatorCallbackHandler.class.getName(),
                        "sasl.oauthbearer.jwks.endpoint.url",
                        keys));
        kafka = new Kafka(
                broker.address(),
                Map.of(
                        "security.protocol",
                        "SASL_PLAINTEXT",
                        "sasl.mechanism",
                        "PLAIN",
                        "sasl.jaas.config",
                        login + ";"));
        input = kafka.newTopic(1);
        kafka.send(input, Streams.labelled(50, 2));
        startIssuer();
        cluster = new Flink(data);
        cluster.jvmOptions.add("-D" + ALLOWED_URLS + "=" + endpoint);
        cluster.jobManager();
        cluster.taskManager();
    }

    private static void startIssuer() throws Exception {
        byte[] answer = ("{\"access_token\":\"" + token() + "\"}").getBytes(UTF_8);
        issuer = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        issuer.createContext("/", exchange -> {
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
            exchange.close();
        });
        issuer.start();
        endpoint = "http://" + Loopback.HOST + ":" + issuer.getAddress().getPort() + "/oauth/token";
    }

    @AfterAll
    static void stopServers() {
        cluster.close();
        issuer.stop(0);
        broker.close();
        System.clearProperty(ALLOWED_URLS);
    }

    private String job(String output, String login) throws IOException {
        return "run --bounded --input " + kafka.url(input) + " --predictions " + kafka.url(output) + " --kafka-config "
                + Files.writeString(folder.resolve("client.properties"), "security.protocol=SASL_PLAINTEXT\n" + login);
    }

    @Test
    void oauthLogsInOnceItsEndpointIsAllowedAlsoInAClustersSecondJob() throws Exception {
        String job = job("by-oauth", """
            sasl.mechanism=OAUTHBEARER
            sasl.jaas.config=%s clientId="otol-client" clientSecret="tiger-lily-42";
            sasl.login.callback.handler.class=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginCallbackHandler
            sasl.oauthbearer.token.endpoint.url=%s
            """.formatted(OAUTH, endpoint));

        try (Flink flink = new Flink(folder)) {
            assertThat(flink.cli(1, "run", Path.of(Child.jar("-job")), job)).contains("add -D" + ALLOWED_URLS + "=URL");
        }
        // Each job has a class loader, and so a Kafka client, of its own.
        cluster.cli(0, "run", Path.of(Child.jar("-job")), job);
        cluster.cli(0, "run", Path.of(Child.jar("-job")), job);

        assertThat(kafka.read("by-oauth", 100)).hasSize(100);
    }

    private static String token() throws JoseException {
        JwtClaims claims = new JwtClaims();
        claims.setSubject("otol");
        claims.setIssuedAtToNow();
        claims.setExpirationTimeMinutesInTheFuture(60);
        JsonWebSignature signed = new JsonWebSignature();
        signed.setPayload(claims.toJson());
        signed.setKey(key.getPrivateKey());
        signed.setKeyIdHeaderValue(key.getKeyId());
        signed.setAlgorithmHeaderValue("RS256");
        return signed.getCompactSerialization();
    }

    @Test
    void onAClusterAPlugInWorksBesideTheJobJarAndInLibIsExplained() throws Exception {
        Path plugIn = LoginPlugIn.jar(folder.resolve("plug-in.jar"));
        String job = job("on-a-cluster", PLUG_IN);

        cluster.cli(0, "run -C", plugIn.toUri(), Path.of(Child.jar("-job")), job);
        try (Flink flink = new Flink(folder)) {
            flink.lib.add(plugIn.toString());
            assertThat(flink.cli(1, "run", Path.of(Child.jar("-job")), job))
                    .contains("flink run -C or put it in usrlib, not in lib");
        }

        assertThat(kafka.read("on-a-cluster", 50)).hasSize(50);
    }

    @Test
    void noSecretIsShownWhetherTheLoginWorksOrNot() throws Exception {
        String secret = LoginPlugIn.PASSWORD;
        String properties =
                "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config=%s username=\"%s\" password=\"%s\";"
                        .formatted(PLAIN, LoginPlugIn.USER, secret);
        Path config = Files.writeString(folder.resolve("client.properties"), properties);
        String job = "run --bounded --input " + kafka.url("fed") + " --kafka-config " + config;
        Otol.run("feed --events 500 --to", kafka.url("fed"), "--kafka-config", config)
                .succeeded();
        try (Child run = Child.otol(
                folder.resolve("out"),
                "",
                job,
                "--predictions",
                kafka.url("by-password"),
                "--log",
                folder.resolve("log"),
                "--report",
                folder.resolve("report"))) {
            run.awaitStatus(0);
        }
        assertThat(kafka.read("by-password", 500)).hasSize(500);
        assertThat(folder.resolve("log")).content().contains("sasl.jaas.config");
        Stream.of("out", "log", "report")
                .forEach(name -> assertThat(folder.resolve(name)).content().doesNotContain(secret));

        for (String wrong : List.of(
                properties.replace("username=\"", "username=\"other-"),
                properties.replace("password=\"" + secret + "\"", secret))) {
            Files.writeString(config, wrong);
            Otol.Result refused = Otol.run(job);
            assertThat(refused.status()).isEqualTo(2);
            assertThat(refused.err()).hasLineCount(1).doesNotContain(secret);
        }
    }

    @Test
    void theLauncherTakesAPlugInFromOtolClasspath() throws Exception {
        try (Child tar = new Child(
                folder.resolve("out"),
                Map.of(),
                List.of(
                        "tar",
                        "-xzf",
                        "../target/flink-otol-" + Child.version() + "-bin.tar.gz",
                        "--strip-components=1",
                        "-C",
                        folder.toString()))) {
            tar.awaitStatus(0);
        }
        Path plugIns = Files.createDirectories(folder.resolve("my plug-ins"));
        LoginPlugIn.jar(plugIns.resolve("login.jar"));
        String job = job("by-the-launcher", PLUG_IN);

        assertThat(launch(2, "", job)).hasLineCount(1).contains(LoginPlugIn.class.getName(), "OTOL_CLASSPATH");
        assertThat(launch(1, plugIns + "/absent.jar", job))
                .contains("OTOL_CLASSPATH: there is no " + plugIns + "/absent.jar");
        launch(0, plugIns + "/*", job);

        assertThat(kafka.read("by-the-launcher", 50)).hasSize(50);
    }

    private String launch(int status, String classpath, String job) throws Exception {
        List<String> command = Otol.words(folder.resolve("bin/otol"), job);
        try (Child run = new Child(
                folder.resolve("out"),
                Map.of("OTOL_CLASSPATH", classpath, "OTOL_JAVA_OPTS", Child.QUICK_START),
                command)) {
            run.awaitStatus(status);
            return run.output();
        }
    }
}
