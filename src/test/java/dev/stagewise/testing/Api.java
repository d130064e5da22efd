package dev.stagewise.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** An HTTP client for tests. A path with a leading slash is taken as it is; any other lies under {@code /api/v1/}. */
public final class Api {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    public record Response(int status, HttpHeaders headers, String body) {
        public JsonNode json() {
            return parse(body);
        }

        /** The header's first value, or null. */
        public String header(String name) {
            return headers.firstValue(name).orElse(null);
        }

        /** This response, if it has the given status. */
        public Response expect(int expected) {
            assertThat(status).as("the status of %s", body).isEqualTo(expected);
            return this;
        }
    }

    private final URI server;
    private final Map<String, String> headers;
    private final Duration timeout;

    /** The token may be null. */
    public Api(URI server, String token) {
        this(server, token == null ? Map.of() : Map.of("Authorization", "Bearer " + token), Service.PATIENCE);
    }

    private Api(URI server, Map<String, String> headers, Duration timeout) {
        this.server = server;
        this.headers = headers;
        this.timeout = timeout;
    }

    public static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (IOException e) {
            throw new AssertionError("Not JSON: " + json, e);
        }
    }

    /** A client that also sends this header. */
    public Api with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Api(server, more, timeout);
    }

    /** A client that gives up on an answer after this long. */
    public Api within(Duration limit) {
        return new Api(server, headers, limit);
    }

    public Response get(String path) {
        return send("GET", path, null, new byte[0]);
    }

    public Response delete(String path) {
        return send("DELETE", path, null, new byte[0]);
    }

    /** Posts JSON: text as it is, or a map, list or node as Jackson writes it. */
    public Response post(String path, Object json) {
        return post(path, "application/json", text(json));
    }

    public Response post(String path, String contentType, String body) {
        return send("POST", path, contentType, body.getBytes(UTF_8));
    }

    /** Throws {@link UncheckedIOException} when no answer comes. The content type may be null. */
    public Response send(String method, String path, String contentType, byte[] body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create(server + (path.startsWith("/") ? path : "/api/v1/" + path)))
                .timeout(timeout)
                .method(method, BodyPublishers.ofByteArray(body));
        headers.forEach(request::header);
        if (contentType != null) {
            request.header("Content-Type", contentType);
        }
        try {
            HttpResponse<String> response = CLIENT.send(request.build(), BodyHandlers.ofString(UTF_8));
            return new Response(response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    public static String text(Object json) {
        return json instanceof String text ? text : JSON.valueToTree(json).toString();
    }
}
