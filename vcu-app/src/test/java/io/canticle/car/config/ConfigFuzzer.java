package io.canticle.car.config;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.sim.BoardCheck;
import io.canticle.text.InputException;
import io.canticle.text.TextFile;
import io.canticle.vcu.support.Examples;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Any bytes as a configuration. They give an input error or a board. Only a simulated one is set up, and no jar. */
public final class ConfigFuzzer {
    private static final Map<String, String> FILES =
            Map.of("car.dbc", Examples.read("car.dbc"), "bench.dbc", Examples.read("bench.dbc"));

    private ConfigFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        try {
            BoardConfig config = new BoardConfig(ConfigText.recorded("x.toml", TextFile.decode(data), FILES), false);
            if (config.isSimulated()) {
                check(
                        BoardCheck.of(config).workload().tickNs() == config.tick.toNanos(),
                        "the board has the tick that was read");
            }
        } catch (InputException e) {
            check(e.getMessage().matches("(x\\.toml|car\\.dbc|bench\\.dbc):.+"), "a refusal names its file");
        }
    }

    public static List<byte[]> seeds() {
        String others = """
                version = 1
                buses.a = { port = 'sim', bitrate = 250_000, critical = false }
                modules.m = { kind = "dbc", dbc = "bench\\u002Edbc" }
                sync = { role = \"""master\""", id = 0xF0, wait_for = [2, 3] }
                service.address = 1
                [[faults]]
                kind = "jam"
                at = "1.5 s" # or 1979-05-27T07:32:00Z
                target = "a"
                """;
        return Stream.of(others, Examples.read("car.toml"), Examples.read("dash.toml"))
                .map(text -> text.replaceAll("(?m)^#.*\n", "").getBytes(UTF_8))
                .toList();
    }
}
