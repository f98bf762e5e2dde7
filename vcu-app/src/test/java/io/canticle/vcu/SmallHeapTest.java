package io.canticle.vcu;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that are far too large are refused with status 2, in a JVM with too little memory to hold them. */
@Tag("full")
class SmallHeapTest {
    private static final String BOARD = "version = 1\nbuses.a.port = 'sim'\n";

    @TempDir
    Path folder;

    /** Runs each argument as a command, and prints its status and messages on one line. */
    public static void main(String[] commands) {
        for (String command : commands) {
            Vcu vcu = Vcu.run((Object[]) command.split("\n"));
            System.out.println(vcu.status() + " " + vcu.err().replace('\n', ' '));
        }
    }

    private Path write(String name, String start, String repeated, int times) throws IOException {
        return Files.writeString(folder.resolve(name), start + repeated.repeat(times));
    }

    private Path sparse(String name, byte[] start, long size) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(folder.resolve(name).toFile(), "rw")) {
            file.write(start);
            file.setLength(size);
        }
        return folder.resolve(name);
    }

    @Test
    void eachKindOfFileIsRefusedWithItsCause() throws IOException, InterruptedException {
        String decode = "decode\n/dev/null\n--dbc\n";
        String run = "run\n--virtual-time\n";
        byte[] text = "BU_:".getBytes(UTF_8);
        byte[] claims60Mb = HexFormat.of().parseHex("43414e5449434c45010000000000c003000000007b7d");
        Map<String, String> cases = new LinkedHashMap<>();
        cases.put(decode + "/dev/zero", "/dev/zero: this is binary data");
        cases.put(decode + sparse("a.dbc", text, 1L << 32), "a.dbc: the file is larger than the limit of 32 MB");
        cases.put(decode + sparse("b.dbc", text, 30 << 20), "b.dbc: the file needs more memory");
        cases.put(decode + write("c.dbc", "BO_ 1 A: 8\n", "VAL_ 1 s 1 a 2 b 3 c 4 d;\n", 250_001), "value names");
        cases.put("plan\n" + write("a.toml", BOARD + "x = ", "[", 100_000), "a.toml:3: this is not valid TOML");
        cases.put("plan\n" + write("b.toml", BOARD + "x = [", "1,", 400_000), "b.toml: the file is larger");
        cases.put(
                run + "--inputs\n"
                        + write("a.csv", "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n", "0\n", 1_000_001),
                "a.csv:1000002: there are more than 1,000,000 rows");
        cases.put(run + "--play\n" + sparse("a.log", text, 1L << 32), "a.log: a played log has 2 GB at most");
        cases.put(run + "--play\n" + write("b.log", "", "(1.0) a 7F0#1122334455667788\n", 400_000), "more memory");
        cases.put("replay\n" + sparse("a.rec", claims60Mb, 100 << 20), "a.rec: the recording's header is damaged");

        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java", "-Xmx32m"));
        command.addAll(List.of("-XX:+UseSerialGC", "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED"));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), SmallHeapTest.class.getName()));
        command.addAll(cases.keySet());
        Path errors = folder.resolve("errors");
        Process child =
                new ProcessBuilder(command).redirectError(errors.toFile()).start();
        try (BufferedReader lines = child.inputReader(UTF_8)) {
            for (String cause : cases.values()) {
                assertThat(lines.readLine())
                        .as(Files.readString(errors))
                        .startsWith("2 ")
                        .contains(cause);
            }
            assertThat(child.waitFor()).isZero();
        } finally {
            child.destroyForcibly();
        }
    }
}
