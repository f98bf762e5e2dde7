package io.canticle.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Public test data beside the checkout. Tests that read it are extra, and are skipped where it is absent. */
public final class Shared {
    private Shared() {}

    public static Path data(String name) {
        Path path = Path.of(System.getProperty("canticle.root", ".."), "../shared/data", name);
        assumeTrue(Files.exists(path), "no ../shared/data beside the checkout");
        return path;
    }

    public static List<Path> files(String folder, String suffix) throws IOException {
        try (Stream<Path> files = Files.list(data(folder))) {
            List<Path> found = files.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
            assertThat(found).isNotEmpty();
            return found;
        }
    }
}
