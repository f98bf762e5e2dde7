package io.canticle.vcu.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.support.Units;
import io.canticle.service.Request;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerdictTest {
    @TempDir
    Path folder;

    private Path board(String tables) throws IOException {
        return Files.writeString(folder.resolve("board.toml"), "version = 1\n" + tables);
    }

    @Test
    void anOverloadedBusDoesNotMarkTheOthers() throws IOException {
        Files.writeString(
                folder.resolve("busy.dbc"), "BO_ 1 A: 8 X\nBO_ 2 B: 8 X\nBA_DEF_DEF_ \"GenMsgCycleTime\" 1;\n");
        Path board = board("""
                board.tick = "1 ms"
                buses.slow = { port = "sim", bitrate = "125k" }
                buses.fast = { port = "sim", bitrate = "1M" }
                modules.one = { kind = "dbc", dbc = "busy.dbc", bus = "slow" }
                modules.two = { kind = "dbc", dbc = "busy.dbc", bus = "fast" }
                """);

        Vcu vcu = Vcu.run("run", board, "--virtual-time", "--duration", "1s").assertStatus(1);

        assertThat(vcu.err().lines().filter(line -> line.startsWith("vcu: error")))
                .singleElement()
                .asString()
                .contains("slow: ", "the bus is overloaded");
    }

    @Test
    void requestsThatAreNotAnsweredAreCounted() throws IOException {
        Path board = board("buses.can0.port = \"sim\"\nservice.address = 1\n");
        Path flood = Files.writeString(
                folder.resolve("flood.log"),
                ("(0.0) can0 " + Units.id(Request.ID, true) + "#0001FFFFFFFFFF00\n").repeat(100));
        Path json = folder.resolve("out.json");

        Vcu vcu = Vcu.run("run", board, "--virtual-time", "--play", flood, "--json", json);

        long ignored = Vcu.json(json).get("requests_ignored").getAsLong();
        assertThat(ignored).isBetween(80L, 99L);
        assertThat(vcu.err()).contains("warning: " + ignored + " roll-call requests came too fast");
    }

    @Test
    void simulatedLinesBesideARealPortDrawAWarning() throws IOException {
        Path board = board("gpio.port = \"sim\"\nbuses.can0.port = \"slcan:" + folder.resolve("absent") + "\"\n");

        assertThat(Vcu.run("run", board).assertStatus(3).err()).contains("no real enable line is driven low");
    }

    @Test
    void anAutomaticSpinComesDownOnAHostThatWakesOnTime() throws IOException {
        Path board = board("board.spin = \"auto\"\nbuses.can0.port = \"sim\"\n");
        Path json = folder.resolve("out.json");

        Vcu.run("run", board, "--virtual-time", "--duration", "2min", "--json", json)
                .assertStatus(0);

        assertThat(Vcu.json(json).get("spin_ns").getAsLong()).isEqualTo(50_000);
    }
}
