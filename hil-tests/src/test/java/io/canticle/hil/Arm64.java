package io.canticle.hil;

import java.nio.file.Files;
import java.nio.file.Path;

/** What {@code build-support/fetch-arm64} has unpacked, and the archive that is run with it. */
final class Arm64 {
    static final String JAVA_HOME = "usr/lib/jvm/java-25-openjdk-arm64";

    private static final String RELEASE = "canticle-" + System.getProperty("canticle.version");
    static final Path ARCHIVE =
            Program.ROOT.resolve("dist/target").resolve(RELEASE).resolve(RELEASE);

    private Arm64() {}

    /** The part is {@code root}, or for a Raspberry Pi {@code kernel} or {@code emulator}. */
    static Path unpacked(String part) {
        Path folder = Program.ROOT.resolve("target/arm64").resolve(part);
        Peers.require(
                Files.exists(folder.resolve("complete")),
                "for ARM64, from `build-support/fetch-arm64" + (part.equals("root") ? "`" : " pi`"));
        return folder;
    }
}
