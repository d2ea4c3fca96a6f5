package io.otol.flink.internal.endpoint;

import io.otol.flink.internal.text.UsageException;
import java.io.Serializable;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Where an Alertmanager is, and the secrets that it takes, which are never printed. */
public final class Alertmanager implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final String PREFIX = "alertmanager.";
    private static final String TOKEN = "bearer.auth.token";
    private static final String API = "/api/v2/alerts";
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** Without a login, and without a slash at its end. */
    private final String address;

    private final @Nullable String authorization;
    private final KafkaAccess properties;
    private transient @Nullable HttpClient http;

    /**
     * @param properties may have its login and its settings of TLS
     * @throws UsageException if those cannot be used
     */
    public Alertmanager(URI given, KafkaAccess properties) {
        this.properties = properties;
        if (!properties.withoutPrefix(PREFIX).keySet().stream()
                .allMatch(name -> name.startsWith("ssl.") || name.equals(RegistryLogin.LOGIN) || name.equals(TOKEN))) {
            throw new UsageException("--kafka-config: after " + PREFIX + " comes " + RegistryLogin.LOGIN + ", " + TOKEN
                    + " or ssl.*, and one property has none of those");
        }
        address = given.getScheme() + "://" + given.getRawAuthority().replaceFirst(".*@", "")
                + given.getRawPath().replaceFirst("(/api/v[12]/alerts)?/*$", "");
        authorization = Optional.ofNullable(given.getUserInfo())
                .or(() -> properties.property(PREFIX + RegistryLogin.LOGIN).map(String::strip))
                .map(RegistryLogin::basic)
                .or(() -> properties.property(PREFIX + TOKEN).map(token -> "Bearer " + token.strip()))
                .orElse(null);
        if (authorization != null && !RegistryLogin.fitsHeader(authorization)) {
            throw new UsageException("--kafka-config: " + PREFIX + TOKEN + " has a character that HTTP cannot send");
        }
        // Wrong settings are told now, and not at the first alert.
        properties.tls(PREFIX);
    }

    /** @throws IllegalArgumentException that does not quote the text, which may hold a secret */
    public static URI parse(String text) {
        return RegistryLogin.httpAddress(text.strip())
                .filter(address -> address.getRawQuery() == null
                        && address.getRawFragment() == null
                        && address.getPort() != 0
                        && !address.getRawPath().contains("@"))
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                "an Alertmanager is named as http://host:port or https://host:port, with any path, and any login percent-encoded as in https://user:secret@host"));
    }

    public String address() {
        return address;
    }

    /** Sends a JSON array of alerts, and follows no redirect. The result is empty if they were taken, and else says why not. It never fails. */
    public CompletableFuture<Optional<String>> post(byte[] alerts) {
        if (http == null) {
            HttpClient.Builder builder =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE);
            properties.tls(PREFIX).ifPresent(builder::sslContext);
            http = builder.build();
        }
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(address + API))
                .timeout(PATIENCE)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(alerts));
        if (authorization != null) {
            request.header("Authorization", authorization);
        }
        // A request's own timeout would not cover the body.
        return http.sendAsync(request.build(), HttpResponse.BodyHandlers.discarding())
                .orTimeout(2 * PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .handle((response, failure) ->
                        failure != null ? Optional.of(describe(failure)) : describe(response.statusCode()));
    }

    private static String describe(Throwable failure) {
        return failure.getCause() instanceof SSLException tls
                ? "TLS fails (see " + PREFIX + "ssl.* in --kafka-config): " + tls.getMessage()
                : "it cannot be reached, or does not answer";
    }

    private static Optional<String> describe(int status) {
        return status / 100 == 2
                ? Optional.empty()
                : Optional.of("it answers with status " + status
                        + (status == 401 || status == 403
                                ? "; its login is " + PREFIX + RegistryLogin.LOGIN + " in --kafka-config"
                                : ""));
    }
}
