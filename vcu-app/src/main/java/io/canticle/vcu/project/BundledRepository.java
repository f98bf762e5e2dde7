package io.canticle.vcu.project;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The Maven repository that comes with the program. A team's project keeps a copy of the part that it needs. */
record BundledRepository(Path folder, String version) {
    private static final String GROUP = "io/canticle";

    /** The parent POM, what a module is compiled against, and what runs its scenarios. */
    private static final List<String> NEEDED = List.of("canticle", "canticle-scheduler", "canticle-car");

    /** It is beside the program's jar in a checkout, and beside the jar's folder once installed. */
    static BundledRepository find() throws IOException {
        Class<?> own = BundledRepository.class;
        Path jar = Path.of(URI.create(
                own.getProtectionDomain().getCodeSource().getLocation().toString()));
        String version = own.getPackage().getImplementationVersion();
        for (String place : List.of("repository", "../repository")) {
            Path folder = jar.resolveSibling(place).normalize();
            if (version != null
                    && NEEDED.stream().allMatch(name -> Files.isDirectory(folder.resolve(path(name, version))))) {
                return new BundledRepository(folder, version);
            }
        }
        throw new IOException("--java needs Canticle's Maven repository, which is missing; install Canticle again");
    }

    void copyTo(Path copy) throws IOException {
        for (String artifact : NEEDED) {
            Path to = Files.createDirectories(copy.resolve(path(artifact, version)));
            try (Stream<Path> files = Files.list(folder.resolve(path(artifact, version)))) {
                for (Path file : files.toList()) {
                    Files.copy(file, to.resolve(requireNonNull(file.getFileName())));
                }
            }
        }
        // Many teams have git ignore every jar, and a changed line ending would spoil a POM's checksum.
        Files.writeString(copy.resolve(".gitignore"), "# Commit all of this folder, jars too.\n!*\n");
        Files.writeString(copy.resolve(".gitattributes"), "* -text\n");
    }

    private static Path path(String artifact, String version) {
        return Path.of(GROUP, artifact, version);
    }
}
