package dev.stagewise.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a browser holds after signing in: the session's cookie, and the proof that its pages carry. */
public record SignedIn(Service service, String cookie, String proof) {
    private static final Pattern PROOF = Pattern.compile("name=\"csrf-token\" content=\"(\\w+)\"");

    public static SignedIn with(Service service, String token) {
        String cookie = submit(service.api(null), token, "/")
                .expect(303)
                .header("Set-Cookie")
                .split(";", 2)[0];
        Matcher proof =
                PROOF.matcher(service.api(null).with("Cookie", cookie).get("/").body());
        assertThat(proof.find()).isTrue();
        return new SignedIn(service, cookie, proof.group(1));
    }

    /** Sends the sign-in form. */
    public static Api.Response submit(Api client, String token, String next) {
        String form = "token=" + URLEncoder.encode(token, UTF_8) + "&next=" + URLEncoder.encode(next, UTF_8);
        return client.post("/sign-in", "application/x-www-form-urlencoded", form);
    }

    public Api api() {
        return service.api(null).with("Cookie", cookie).with("X-CSRF-Token", proof);
    }

    public String page(String path) {
        return api().get(path).expect(200).body();
    }
}
