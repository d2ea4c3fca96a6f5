package io.otol.flink.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.text.UsageException;
import io.otol.flink.internal.text.Utf8Streams;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.ObjectInputStream;
import java.io.Reader;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** The user's Kafka client properties. They may hold secrets, so they are never printed or put in Flink's settings. */
public final class KafkaAccess implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i).*(password|secret|jaas|token|\\.key$|credential).*");

    private final Properties properties = new Properties();

    /** @param file null for none */
    public KafkaAccess(@Nullable Path file) {
        if (file != null) {
            properties.putAll(load(file));
        }
        prepareLogin();
    }

    private static Properties load(Path file) {
        Properties properties = new Properties();
        try (Reader reader = new InputStreamReader(Utf8Streams.open(Files.newInputStream(file), null), UTF_8)) {
            properties.load(reader);
        } catch (IOException | IllegalArgumentException e) {
            throw new UsageException("--kafka-config: cannot read " + file + " as a file of properties", e);
        }
        return properties;
    }

    public KafkaAccess withDefaults(Map<String, String> defaults) {
        KafkaAccess copy = new KafkaAccess(null);
        copy.properties.putAll(defaults);
        copy.properties.putAll(properties);
        return copy;
    }

    /** The user's own values win over the defaults. */
    public Properties clientProperties(Location.Topic topic, Map<String, String> defaults) {
        Properties all = new Properties();
        all.putAll(defaults);
        all.putAll(properties);
        all.setProperty(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, topic.servers());
        return all;
    }

    public Optional<String> property(String name) {
        return Optional.ofNullable(properties.getProperty(name));
    }

    /** The truststores, keys and other files that the properties name. */
    public static List<String> filesNamedIn(Path file) {
        Properties properties = load(file);
        return properties.stringPropertyNames().stream()
                .filter(name -> name.endsWith(".location") || name.endsWith(".file"))
                .map(name -> properties.getProperty(name).strip())
                .toList();
    }

    Map<String, String> withoutPrefix(String prefix) {
        return properties.stringPropertyNames().stream()
                .filter(name -> name.startsWith(prefix))
                .collect(Collectors.toMap(name -> name.substring(prefix.length()), properties::getProperty));
    }

    /** For another server: the settings of Kafka's client, each behind this prefix. Empty for the JVM's own. */
    Optional<SSLContext> tls(String prefix) {
        Map<String, String> given = withoutPrefix(prefix);
        if (given.keySet().stream().noneMatch(name -> name.startsWith("ssl."))) {
            return Optional.empty();
        }
        DefaultSslEngineFactory factory = new DefaultSslEngineFactory();
        try {
            factory.configure(new ConfigDef().withClientSslSupport().parse(given));
        } catch (KafkaException e) {
            throw new UsageException("--kafka-config: " + prefix + "ssl.*: " + scrub(String.valueOf(e.getMessage())));
        }
        return Optional.of(factory.sslContext());
    }

    /** Kafka quotes parts of a login that it cannot parse, so each word of each secret is hidden. */
    public String scrub(String message) {
        String scrubbed = message;
        for (String name : properties.stringPropertyNames()) {
            if (SECRET_NAME.matcher(name).matches()) {
                for (String word : properties.getProperty(name).split("[^\\p{L}\\p{N}_.-]+", -1)) {
                    if (word.length() > 2 && !word.matches("required|username|password|org\\.apache\\..*")) {
                        scrubbed = scrubbed.replace(word, "***");
                    }
                }
            }
        }
        return scrubbed;
    }

    /** Every JVM that opens a client gets here first, by the constructor or with the job. */
    private void prepareLogin() {
        if (properties.getProperty("sasl.mechanism", "").strip().equals(OAuthProvider.MECHANISM)) {
            OAuthProvider.install();
        }
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        prepareLogin();
    }
}
