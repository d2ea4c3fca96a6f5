package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Registry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A real Alertmanager behind TLS and a login, which notifies a webhook. It is skipped where that is not installed. */
@Timeout(240)
class AlertmanagerIT {
    private static final Path ALERTMANAGER = Path.of("/usr/bin/prometheus-alertmanager");
    private static final int HOSTS = 220;

    /** Of the password {@code s3cret}. */
    private static final String BCRYPT = "$2b$04$nx.MzGADrJFrtFGNTcalYef2DlDRqWzxt2JncuucLIPSciXKn40Gu";

    @TempDir
    Path folder;

    /** A reading of each host for each second. All have an incident at second 150, and the 200 in the north another from 280 to 320. */
    private static List<String> readings(long start, int from, int to) {
        Random random = new Random(from);
        return IntStream.range(from * HOSTS, to * HOSTS)
                .mapToObj(row -> {
                    int second = row / HOSTS;
                    boolean isNorth = row % HOSTS < 200;
                    boolean isBad = (second >= 150 && second < 153) || (isNorth && second >= 280 && second < 320);
                    return "{\"key\":\"h%d\",\"region\":\"%s\",\"ts\":%d,\"y\":%d}"
                            .formatted(
                                    row % HOSTS,
                                    isNorth ? "north" : "south",
                                    start + 1000L * second,
                                    (isBad ? 900 : 100) + random.nextInt(10));
                })
                .toList();
    }

    private static List<String> notifications(Registry webhook) {
        return webhook.log.stream()
                .map(request -> Otol.parse(request.substring(request.indexOf("] {") + 2)))
                .map(body -> body.get("status").asText() + " "
                        + body.at("/groupLabels/region").asText() + " "
                        + body.get("alerts").size())
                .toList();
    }

    /** The same key as a store for Java, and in PEM for Go. */
    private Path makeCertificate() throws Exception {
        Path store = folder.resolve("store.p12");
        try (Child keytool = new Child(
                folder.resolve("keytool"),
                Map.of(),
                Otol.words(
                        Path.of(Child.JAVA).resolveSibling("keytool"),
                        "-genkeypair -alias own -keyalg RSA -dname CN=pager -ext san=ip:127.0.0.1 -storepass st0re-s3cret -keystore",
                        store))) {
            keytool.awaitStatus(0);
        }
        char[] password = "st0re-s3cret".toCharArray();
        KeyStore keys = KeyStore.getInstance(store.toFile(), password);
        Files.writeString(
                folder.resolve("cert.pem"),
                pem("CERTIFICATE", keys.getCertificate("own").getEncoded()));
        Files.writeString(
                folder.resolve("key.pem"),
                pem("PRIVATE KEY", keys.getKey("own", password).getEncoded()));
        return store;
    }

    private static String pem(String kind, byte[] bytes) {
        return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                .formatted(kind, Base64.getMimeEncoder().encodeToString(bytes));
    }

    private Child alertmanager(int port, Registry webhook) throws IOException {
        Path routes = Files.writeString(folder.resolve("routes.yml"), """
global: {resolve_timeout: 2s}
route: {receiver: hook, group_by: [alertname, region], group_wait: 3s, group_interval: 3s, routes: [{matchers: [region=""], receiver: nobody}]}
receivers: [{name: nobody}, {name: hook, webhook_configs: [{url: '%s/hook', send_resolved: true}]}]
""".formatted(webhook.url()));
        Path web = Files.writeString(
                folder.resolve("web.yml"),
                "tls_server_config: {cert_file: cert.pem, key_file: key.pem}\nbasic_auth_users: {otol: '" + BCRYPT
                        + "'}\n");
        return new Child(
                folder.resolve("alertmanager"),
                Map.of(),
                Otol.words(
                        ALERTMANAGER,
                        "--cluster.listen-address= --web.listen-address=127.0.0.1:" + port,
                        "--config.file",
                        routes,
                        "--web.config.file",
                        web,
                        "--storage.path",
                        folder.resolve("data")));
    }

    @Test
    @SuppressWarnings("try") // The server only has to run.
    void oneCauseOnManyHostsIsOneNotificationThatOutlastsAKillAndResolvesOnce() throws Exception {
        assumeTrue(Files.isExecutable(ALERTMANAGER));
        int port = Loopback.freePort(0);
        Path properties = Files.writeString(
                folder.resolve("properties"),
                "alertmanager.basic.auth.user.info=otol:s3cret\nalertmanager.ssl.truststore.password=st0re-s3cret\nalertmanager.ssl.truststore.location="
                        + makeCertificate());
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(2);
        Path alerts = folder.resolve("alerts");
        Path log = folder.resolve("flink.log");
        long start = (System.currentTimeMillis() / 1000 - 3600) * 1000;
        Object[] job = {
            "run --predictions /dev/null --features none --key region,key --checkpoint-interval 500ms --alertmanager https://127.0.0.1:"
                    + port,
            "--input",
            kafka.url(topic),
            "--kafka-config",
            properties,
            "--checkpoint-dir",
            folder.resolve("state"),
            "--alerts",
            alerts,
            "--log",
            log
        };
        kafka.send(topic, readings(start, 0, 300));

        try (Registry webhook = new Registry();
                Child killed = Child.otol(folder.resolve("first"), "", job)) {
            webhook.answers.put("/hook", "{}");
            killed.awaitOutput("takes no alerts");
            Otol.await(
                    "the alerts",
                    () -> Files.exists(alerts) && Files.readAllLines(alerts).size() >= 2 * HOSTS + 200);
            try (Child server = alertmanager(port, webhook)) {
                Otol.await("a notification", () -> !webhook.log.isEmpty());
                killed.close();
                assertThat(killed.output() + Files.readString(log))
                        .contains("takes alerts again")
                        .doesNotContain("s3cret");

                try (Otol.Background resumed = new Otol.Background(
                        Stream.concat(Stream.of(job).limit(job.length - 2), Stream.of("--parallelism 2"))
                                .toArray())) {
                    // Twice the server's resolve_timeout and its group_interval.
                    Thread.sleep(10_000);
                    assertThat(notifications(webhook)).containsExactly("firing north 200");
                    // A second burst stays open for twice the calm before it.
                    kafka.send(topic, readings(start, 300, 600));
                    Otol.await("the end", () -> webhook.log.size() >= 2);
                    assertThat(resumed.stop().succeeded().err()).contains("Resuming from");
                }
                assertThat(notifications(webhook)).containsExactly("firing north 200", "resolved north 200");
            }
        }
    }
}
