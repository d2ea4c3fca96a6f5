package io.otol.flink.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.common.security.JaasContext;
import org.jspecify.annotations.Nullable;

/** How to log in to a schema registry, from the properties that Confluent's client takes. It is never printed. */
final class RegistryLogin implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final String BEARER = "bearer.auth.";
    private static final String BEARER_SOURCE = BEARER + "credentials.source";
    private static final String ISSUER = BEARER + "issuer.endpoint.url";

    final Map<String, String> headers = new HashMap<>();

    /** Null unless a token has to be fetched. */
    final @Nullable Issuer issuer;

    /** For OAuth's grant of client credentials. */
    record Issuer(URI address, String authorization, String scope) implements Serializable {
        @Override
        public String toString() {
            return "an issuer of tokens";
        }
    }

    /** As the registry's own client calls it. */
    static final String LOGIN = "basic.auth.user.info";

    static final String PREFIX = "schema.registry.";

    /** @throws UsageException if the properties describe no login that can be made */
    RegistryLogin(KafkaAccess properties) {
        Function<String, Optional<String>> given = name -> properties
                .property(name)
                .or(() -> properties.property(PREFIX + name))
                .map(String::strip)
                .filter(text -> !text.isEmpty());
        String source = given.apply(BEARER_SOURCE)
                .orElseGet(() -> given.apply(ISSUER).isPresent()
                        ? "OAUTHBEARER"
                        : given.apply(BEARER + "token").isPresent() ? "STATIC_TOKEN" : "")
                .toUpperCase(Locale.ROOT);
        issuer = switch (source) {
            case "" -> {
                basicLogin(given).ifPresent(login -> headers.put("Authorization", basic(login)));
                yield null;
            }
            case "STATIC_TOKEN" -> {
                headers.put("Authorization", "Bearer " + require(given, BEARER + "token"));
                yield null;
            }
            case "OAUTHBEARER" -> issuer(given);
            case "SASL_OAUTHBEARER_INHERIT" -> issuer(name -> given.apply(name).or(() -> inherited(given, name)));
            default ->
                throw new UsageException("--kafka-config: " + BEARER_SOURCE
                        + " can be STATIC_TOKEN, OAUTHBEARER or SASL_OAUTHBEARER_INHERIT");
        };
        given.apply(BEARER + "logical.cluster").ifPresent(id -> headers.put("target-sr-cluster", id));
        given.apply(BEARER + "identity.pool.id").ifPresent(id -> headers.put("Confluent-Identity-Pool-Id", id));
        if (!headers.values().stream().allMatch(RegistryLogin::fitsHeader)) {
            throw new UsageException(
                    "--kafka-config: a value of " + BEARER + "* has a character that HTTP cannot send");
        }
    }

    /** The JDK's refusal of any other would quote it. */
    static boolean fitsHeader(String value) {
        return value.chars().allMatch(c -> c >= ' ' && c <= '~');
    }

    private static Optional<String> basicLogin(Function<String, Optional<String>> given) {
        boolean inherits =
                given.apply("basic.auth.credentials.source").orElse("").equalsIgnoreCase("SASL_INHERIT");
        return given.apply(LOGIN)
                .or(() -> inherits
                        ? jaas(given, "username")
                                .flatMap(user -> jaas(given, "password").map(password -> user + ":" + password))
                        : Optional.empty());
    }

    private static Issuer issuer(Function<String, Optional<String>> given) {
        String address = require(given, ISSUER);
        String client = require(given, BEARER + "client.id") + ":" + require(given, BEARER + "client.secret");
        return new Issuer(
                httpAddress(address)
                        .orElseThrow(() ->
                                new UsageException("--kafka-config: " + ISSUER + " is no address of HTTP or HTTPS")),
                basic(client),
                given.apply(BEARER + "scope").orElse(""));
    }

    /** From the broker's login, in Kafka 4.1's spelling or the older one. */
    private static Optional<String> inherited(Function<String, Optional<String>> given, String name) {
        String sasl = "sasl.oauthbearer.";
        return switch (name) {
            case ISSUER -> given.apply(sasl + "token.endpoint.url");
            case BEARER + "client.id" ->
                given.apply(sasl + "client.credentials.client.id").or(() -> jaas(given, "clientId"));
            case BEARER + "client.secret" ->
                given.apply(sasl + "client.credentials.client.secret").or(() -> jaas(given, "clientSecret"));
            default -> given.apply(sasl + "scope").or(() -> jaas(given, "scope"));
        };
    }

    private static Optional<String> jaas(Function<String, Optional<String>> given, String option) {
        try {
            return given.apply("sasl.jaas.config")
                    .map(text -> JaasContext.loadClientContext(Map.of("sasl.jaas.config", new Password(text)))
                            .configurationEntries()
                            .get(0)
                            .getOptions()
                            .get(option))
                    .map(Object::toString);
        } catch (IllegalArgumentException | KafkaException mayQuoteTheSecret) {
            throw new UsageException("--kafka-config: sasl.jaas.config cannot be read");
        }
    }

    private static String require(Function<String, Optional<String>> given, String name) {
        return given.apply(name)
                .orElseThrow(() -> new UsageException("--kafka-config: the schema registry's login needs " + name));
    }

    static String basic(String login) {
        return "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));
    }

    /** Empty unless a request can be sent there. */
    static Optional<URI> httpAddress(String text) {
        try {
            return Optional.of(new URI(text))
                    .filter(address ->
                            text.matches("https?://.*") && address.getHost() != null && address.getPort() <= 65_535);
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }
}
