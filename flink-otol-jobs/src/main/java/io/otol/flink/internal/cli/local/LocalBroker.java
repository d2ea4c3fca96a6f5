package io.otol.flink.internal.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A real Kafka broker in this JVM: one node in KRaft mode. */
public final class LocalBroker implements AutoCloseable {
    private static final String CLUSTER_ID = "b3RvbC1sb2NhbC1rYWZrYQ";

    private final kafka.server.KafkaRaftServer server;
    private final int port;

    /** @param settings the broker's own, which win over the defaults; its listener is named {@code CLIENTS} */
    public LocalBroker(int wantedPort, Path folder, Map<String, String> settings) throws Exception {
        port = Loopback.freePort(wantedPort);
        String controller = Loopback.HOST + ":" + Loopback.freePort(0);
        Map<String, String> all = new HashMap<>();
        all.put("process.roles", "broker,controller");
        all.put("node.id", "1");
        all.put("controller.quorum.voters", "1@" + controller);
        all.put("controller.listener.names", "CONTROLLER");
        all.put("inter.broker.listener.name", "CLIENTS");
        all.put("listeners", "CLIENTS://" + address() + ",CONTROLLER://" + controller);
        all.put("advertised.listeners", "CLIENTS://" + address());
        all.put("listener.security.protocol.map", "CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT");
        all.put("log.dirs", folder.toAbsolutePath().toString());
        for (String setting : List.of(
                "offsets.topic.replication.factor",
                "offsets.topic.num.partitions",
                "transaction.state.log.replication.factor",
                "transaction.state.log.min.isr",
                "transaction.state.log.num.partitions",
                "share.coordinator.state.topic.replication.factor",
                "share.coordinator.state.topic.min.isr")) {
            all.put(setting, "1");
        }
        all.put("group.initial.rebalance.delay.ms", "0");
        all.put("log.cleaner.dedupe.buffer.size", "8388608");
        all.put("broker.heartbeat.interval.ms", "250");
        all.put("broker.session.timeout.ms", "4000");
        all.putAll(settings);
        if (!Files.exists(folder.resolve("meta.properties"))) {
            format(folder.toAbsolutePath().toString());
        }
        server = new kafka.server.KafkaRaftServer(
                new kafka.server.KafkaConfig(all), org.apache.kafka.common.utils.Time.SYSTEM);
        server.startup();
    }

    private static void format(String folder) throws Exception {
        new org.apache.kafka.metadata.storage.Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                .setNodeId(1)
                .setClusterId(CLUSTER_ID)
                .setControllerListenerName("CONTROLLER")
                .setMetadataLogDirectory(folder)
                .addDirectory(folder)
                .run();
    }

    public String address() {
        return Loopback.HOST + ":" + port;
    }

    /** As an option names it. */
    public String topic(String name) {
        return "kafka://" + address() + "/" + name;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
