package io.canticle.car.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The program's examples, which this module's jar does not hold. */
public final class ExampleFiles {
    private ExampleFiles() {}

    public static String read(String name) {
        try {
            return Files.readString(Path.of("../vcu-app/examples", name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
