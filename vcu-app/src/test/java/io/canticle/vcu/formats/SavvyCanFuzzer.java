package io.canticle.vcu.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;

public final class SavvyCanFuzzer {
    private SavvyCanFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        LogSamples.fuzz(data);
    }

    public static List<byte[]> seeds() {
        return Stream.of(
                        LogSamples.SAVVYCAN,
                        "\"Time Stamp (ms)\";ID;Extended;Bus;DLC;D1\n-1,5E+15;1,00E+05;FALSCH;1;2;A;0\n2,5;7;0;0;0\n",
                        "-1700000000000009,00000123,false,Rx,0,1,0A,\n18446744073709551000,123,true,Tx,1,0,\n")
                .map(log -> log.getBytes(UTF_8))
                .toList();
    }
}
