package io.canticle.vcu.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import io.canticle.car.support.UsageException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may see the page, and who may change the car. On loopback, a request needs a Host that names loopback,
 * which a page from elsewhere cannot give by rebinding its name. Seeing needs no token on 127.0.0.1 and ::1. On any
 * other address it does, as any change does.
 */
final class Access {
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d{1,5})?");
    private static final Pattern TOKEN = Pattern.compile("[\\w-]{16,200}");

    final String token;

    private final boolean onLoopback;
    private final boolean openToSee;

    /** With no token, it makes one up. */
    Access(InetAddress address, @Nullable String givenToken) {
        if (givenToken != null && !TOKEN.matcher(givenToken).matches()) {
            throw new UsageException("the token must have 16 to 200 letters, digits, _ and -");
        }
        byte[] random = new byte[16];
        new SecureRandom().nextBytes(random);
        token = givenToken != null ? givenToken : HexFormat.of().formatHex(random);
        onLoopback = address.isLoopbackAddress();
        openToSee = onLoopback
                && (address instanceof Inet6Address || address.getHostAddress().equals("127.0.0.1"));
    }

    /** Why the request is refused, or null if it is not. */
    @Nullable
    String refusal(Headers headers, String tokenInLink, boolean changes) {
        List<String> hosts = headers.getOrDefault("Host", List.of());
        if (hosts.size() != 1
                || (onLoopback && !LOOPBACK.matcher(hosts.getFirst()).matches())) {
            return "this page is served only under a loopback name";
        }
        List<String> own = List.of("http://" + hosts.getFirst(), "https://" + hosts.getFirst());
        if (!own.containsAll(headers.getOrDefault("Origin", List.of()))) {
            return "requests from other pages are refused";
        }
        boolean hasToken = isSame(headers.getFirst("Authorization"), "Bearer " + token) || isSame(tokenInLink, token);
        return hasToken || (openToSee && !changes)
                ? null
                : "this needs the token; open the link that vcu watch printed";
    }

    private static boolean isSame(@Nullable String given, String secret) {
        return given != null && MessageDigest.isEqual(given.getBytes(UTF_8), secret.getBytes(UTF_8));
    }
}
