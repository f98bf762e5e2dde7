package io.canticle.hil;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Maven's local repository on a machine that has never seen Canticle. It shares every other download with ours. */
final class LocalRepository {
    private LocalRepository() {}

    /** Makes one at a path with no space, and returns the environment in which Maven uses it and runs on our JDK. */
    static Map<String, String> create(Path own) throws IOException {
        Path real = Path.of(System.getProperty("localRepository"));
        for (String level : List.of("", "io")) {
            Files.createDirectories(own.resolve(level));
            for (String name : real.resolve(level).toFile().list((_, name) -> !name.matches("io|canticle"))) {
                Files.createSymbolicLink(
                        own.resolve(level).resolve(name), real.resolve(level).resolve(name));
            }
        }
        return Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "MAVEN_OPTS",
                "-XX:TieredStopAtLevel=1 -Dmaven.repo.local=" + own);
    }
}
