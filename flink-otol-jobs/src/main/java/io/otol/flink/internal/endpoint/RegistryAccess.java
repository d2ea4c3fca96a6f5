package io.otol.flink.internal.endpoint;

import java.io.Serializable;
import java.net.URI;
import java.util.Optional;
import javax.net.ssl.SSLContext;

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

    /** Empty for the JVM's own. */
    Optional<SSLContext> tls() {
        return properties.tls(RegistryLogin.PREFIX);
    }
}
