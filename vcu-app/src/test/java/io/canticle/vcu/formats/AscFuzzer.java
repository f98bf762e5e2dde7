package io.canticle.vcu.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

public final class AscFuzzer {
    private AscFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        LogSamples.fuzz(data);
    }

    public static List<byte[]> seeds() {
        return List.of(
                LogSamples.ASC.getBytes(UTF_8),
                "0.1 CANFD 0 123 Tx 1 0 d 1 1 0A Length = 1 ID = 291\n0.2 1 Rx 1234 r\n".getBytes(UTF_8),
                LogSamples.pack(LogSamples.ASC.getBytes(UTF_8), true));
    }
}
