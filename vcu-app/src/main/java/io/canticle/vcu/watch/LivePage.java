package io.canticle.vcu.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;

/** The page as one document, with uPlot in it, and a policy under which no other script or style can run. */
record LivePage(String html, String policy) {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

    static LivePage load() {
        String style = read(UPLOT + "uPlot.min.css") + read("page.css");
        String script = read(UPLOT + "uPlot.iife.min.js")
                + read("elements.js")
                + read("plots.js")
                + read("summary.js")
                + read("controls.js")
                + read("page.js");
        return new LivePage(
                read("page.html")
                        .replace("<style></style>", "<style>" + style + "</style>")
                        .replace("<script></script>", "<script>" + script + "</script>"),
                "default-src 'none'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none';"
                        + " frame-ancestors 'none'; style-src " + hash(style) + "; script-src " + hash(script));
    }

    /** A browser makes every line end a line feed before it hashes. */
    private static String read(String name) {
        try (InputStream in = LivePage.class.getResourceAsStream(name)) {
            return new String(requireNonNull(in, name).readAllBytes(), UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String hash(String text) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
