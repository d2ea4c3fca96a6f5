package io.otol.flink.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.apache.avro.Schema;

/** A schema registry on loopback, which can be made to fail. */
public final class Registry implements AutoCloseable {
    /** By path and query, or else by path. */
    public final Map<String, String> answers = new ConcurrentHashMap<>();

    /** The status of each next request; 0 hangs up. */
    public final Queue<Integer> failures = new ConcurrentLinkedQueue<>();

    /** From a path to a location. */
    public final Map<String, String> redirects = new ConcurrentHashMap<>();

    /** Each request in a line: its method, its path, its headers and its body. */
    public final Queue<String> log = new ConcurrentLinkedQueue<>();

    public final AtomicInteger requests = new AtomicInteger();
    public volatile boolean isDown;
    public volatile String authorization;
    private final HttpServer server;

    public Registry() throws IOException {
        this(0);
    }

    public Registry(int port) throws IOException {
        this(HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0));
    }

    private Registry(HttpServer server) {
        this.server = server;
        server.createContext("/", this::serve);
        server.start();
    }

    /** It demands a certificate of its clients too. */
    public static Registry behind(SSLContext tls) throws IOException {
        HttpsServer server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls) {
            @Override
            public void configure(HttpsParameters connection) {
                SSLParameters mutual = tls.getDefaultSSLParameters();
                mutual.setNeedClientAuth(true);
                connection.setSSLParameters(mutual);
            }
        });
        return new Registry(server);
    }

    public static ObjectNode answer(String schema) {
        return JsonNodeFactory.instance.objectNode().put("schema", schema.replace('\'', '"'));
    }

    public Registry with(int id, Schema schema) {
        answers.put("/schemas/ids/" + id, answer(schema.toString()).toString());
        return this;
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:" + port();
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            requests.incrementAndGet();
            authorization = exchange.getRequestHeaders().getFirst("Authorization");
            String path = exchange.getRequestURI().getPath();
            log.add(exchange.getRequestMethod() + " " + path + " "
                    + exchange.getRequestHeaders().entrySet() + " "
                    + new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            if (redirects.containsKey(path)) {
                exchange.getResponseHeaders().add("Location", redirects.get(path));
                exchange.sendResponseHeaders(307, -1);
                return;
            }
            Integer failure = isDown ? Integer.valueOf(503) : failures.poll();
            String found =
                    answers.getOrDefault(path + "?" + exchange.getRequestURI().getQuery(), answers.get(path));
            byte[] body = (failure != null
                            ? "<html>No</html>"
                            : found != null ? found : "{\"error_code\":40403,\"message\":\"Schema not found\"}")
                    .getBytes(UTF_8);
            int status = failure != null ? failure : found != null ? 200 : 404;
            if (status != 0) {
                exchange.sendResponseHeaders(status, body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
