package io.otol.flink.internal.endpoint;

import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;

/** Where the schemas of a topic are, and the secrets that it takes to ask, which are never printed. */
public final class RegistryAccess implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String address;
    private final String topic;
    private final KafkaAccess properties;
    private final RegistryLogin login;

    /** The login and the settings of TLS are among the Kafka client's properties. */
    public RegistryAccess(URI address, String topic, KafkaAccess properties) {
        this.address = address.toString().replaceFirst("/+$", "");
        this.topic = topic;
        this.properties = properties;
        login = new RegistryLogin(properties);
    }

    /** @throws IllegalArgumentException that does not quote the text, which may hold a secret */
    public static URI parse(String text) {
        if (text.contains("@")) {
            throw new IllegalArgumentException("credentials belong in --kafka-config, as " + RegistryLogin.LOGIN
                    + "=USER:SECRET, not in the address");
        }
        return RegistryLogin.httpAddress(text)
                .filter(address -> text.matches("https?://[^?#,]+"))
                .orElseThrow(() ->
                        new IllegalArgumentException("a registry is named as http://host:port or https://host:port"));
    }

    /** Without a slash at its end. */
    public String address() {
        return address;
    }

    public String topic() {
        return topic;
    }

    RegistryLogin login() {
        return login;
    }

    /** Empty for the JVM's own. The settings are those of Kafka's client, each behind {@code schema.registry.}. */
    Optional<SSLContext> tls() {
        Map<String, String> given = properties.withoutPrefix(RegistryLogin.PREFIX);
        if (given.keySet().stream().noneMatch(name -> name.startsWith("ssl."))) {
            return Optional.empty();
        }
        DefaultSslEngineFactory factory = new DefaultSslEngineFactory();
        try {
            factory.configure(new ConfigDef().withClientSslSupport().parse(given));
        } catch (KafkaException e) {
            throw new UsageException("--kafka-config: " + RegistryLogin.PREFIX + "ssl.*: "
                    + properties.scrub(String.valueOf(e.getMessage())));
        }
        return Optional.of(factory.sslContext());
    }
}
