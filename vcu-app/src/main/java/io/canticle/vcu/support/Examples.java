package io.canticle.vcu.support;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.ConfigText;
import io.canticle.text.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** The files of {@code examples/}, which are packed into the program. */
public final class Examples {
    private Examples() {}

    public static String read(String name) {
        try (InputStream in = Examples.class.getResourceAsStream("/io/canticle/vcu/examples/" + name)) {
            return TextFile.decode(requireNonNull(in, name).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static ConfigText configuration(String name) {
        return ConfigText.of(name, read(name), Examples::read);
    }
}
