package io.otol.flink.internal.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** HTTP to a schema registry, with its login and its redirects. For one thread. No message quotes what a server sent. */
public final class RegistryConnection {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final Set<Integer> REFUSALS = Set.of(401, 403);

    /** As many as the JDK's client follows. */
    private static final int MOST_REDIRECTS = 5;

    private static final ObjectMapper JSON = new ObjectMapper();

    private final RegistryAccess access;
    private final HttpClient http;
    private @Nullable String token;

    /** @param body a missing node unless it is JSON */
    public record Answer(int status, JsonNode body) {}

    public RegistryConnection(RegistryAccess access) {
        this.access = access;
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE);
        access.tls().ifPresent(builder::sslContext);
        http = builder.build();
    }

    /** @throws IOException with the reason, if there is no answer or the login is refused */
    public Answer get(String path) throws IOException, InterruptedException {
        URI first = URI.create(access.address() + path);
        HttpResponse<byte[]> response = follow(first);
        if (REFUSALS.contains(response.statusCode()) && token != null) {
            // It may have expired.
            token = null;
            response = follow(first);
        }
        if (REFUSALS.contains(response.statusCode())) {
            throw new IOException(
                    "it answers with status " + response.statusCode()
                            + (mayHaveLogin(response.uri(), first)
                                    ? "; its login is " + RegistryLogin.LOGIN + " or bearer.auth.* in --kafka-config"
                                    : " after a redirect to " + response.uri().getHost()
                                            + ", where the login is not sent; if that is the registry, name it in --schema-registry"));
        }
        return new Answer(response.statusCode(), body(response));
    }

    /** By hand, since some JDKs would take the login along to any host. */
    private HttpResponse<byte[]> follow(URI first) throws IOException, InterruptedException {
        URI address = first;
        for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
            HttpRequest.Builder request = HttpRequest.newBuilder(address)
                    .header("Accept", "application/vnd.schemaregistry.v1+json, application/json");
            if (mayHaveLogin(address, first)) {
                logIn(request);
            }
            HttpResponse<byte[]> response = send(request, "it");
            Optional<String> location = response.headers().firstValue("Location");
            if (!REDIRECTS.contains(response.statusCode()) || location.isEmpty()) {
                return response;
            }
            address = redirected(address, location.get());
        }
        throw new IOException("it redirects more than " + MOST_REDIRECTS + " times");
    }

    private static URI redirected(URI from, String location) throws IOException {
        try {
            return RegistryLogin.httpAddress(from.resolve(location).toString())
                    .filter(to -> isSecure(to) || !isSecure(from))
                    .orElseThrow(() -> new IOException("it redirects away from " + from.getScheme()));
        } catch (IllegalArgumentException e) {
            throw new IOException("it redirects to no valid address", e);
        }
    }

    /** Only the server that the user named, or its host once that has moved the request to TLS. */
    private static boolean mayHaveLogin(URI address, URI named) {
        return address.getHost().equalsIgnoreCase(named.getHost())
                && (isSecure(address) == isSecure(named) ? port(address) == port(named) : isSecure(address));
    }

    private static boolean isSecure(URI address) {
        return address.getScheme().equals("https");
    }

    private static int port(URI address) {
        return address.getPort() >= 0 ? address.getPort() : isSecure(address) ? 443 : 80;
    }

    private void logIn(HttpRequest.Builder request) throws IOException, InterruptedException {
        access.login().headers.forEach(request::header);
        RegistryLogin.Issuer issuer = access.login().issuer;
        if (issuer != null) {
            token = token != null ? token : fetchToken(issuer);
            request.header("Authorization", "Bearer " + token);
        }
    }

    private String fetchToken(RegistryLogin.Issuer issuer) throws IOException, InterruptedException {
        String form = "grant_type=client_credentials"
                + (issuer.scope().isEmpty() ? "" : "&scope=" + URLEncoder.encode(issuer.scope(), UTF_8));
        String name = "the issuer of its tokens";
        HttpResponse<byte[]> response = send(
                HttpRequest.newBuilder(issuer.address())
                        .header("Authorization", issuer.authorization())
                        .header("Accept", "application/json")
                        .header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(HttpRequest.BodyPublishers.ofString(form)),
                name);
        String issued = body(response).path("access_token").asText("");
        if (response.statusCode() != 200 || issued.isEmpty() || !RegistryLogin.fitsHeader(issued)) {
            throw new IOException(name + " answers with status " + response.statusCode() + ", and no token");
        }
        return issued;
    }

    /** A request's own timeout would not cover the body. */
    private HttpResponse<byte[]> send(HttpRequest.Builder request, String server)
            throws IOException, InterruptedException {
        CompletableFuture<HttpResponse<byte[]>> response =
                http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        try {
            return response.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (TimeoutException e) {
            throw new IOException(server + " does not answer within " + PATIENCE.toSeconds() + " s", e);
        } catch (ExecutionException e) {
            throw new IOException(
                    e.getCause() instanceof SSLException tls
                            ? "TLS fails (see schema.registry.ssl.* in --kafka-config): " + tls.getMessage()
                            : server + " cannot be reached",
                    e);
        } finally {
            response.cancel(true);
        }
    }

    private static JsonNode body(HttpResponse<byte[]> response) {
        try {
            return JSON.readTree(response.body());
        } catch (IOException notJson) {
            return JSON.missingNode();
        }
    }
}
