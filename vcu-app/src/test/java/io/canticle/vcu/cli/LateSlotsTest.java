package io.canticle.vcu.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LateSlotsTest {
    @TempDir
    Path folder;

    private Path board(String busKeys) throws IOException {
        Files.writeString(
                folder.resolve("many.dbc"),
                IntStream.range(0x600, 0x618)
                        .mapToObj(id -> "BO_ %d M%<d: 8 Vcu\nBA_ \"GenMsgCycleTime\" BO_ %<d 10;\n".formatted(id))
                        .collect(Collectors.joining()));
        return Files.writeString(folder.resolve("board.toml"), """
                version = 2
                board.tasks_per_bus = 32
                modules.many = { kind = "dbc", dbc = "many.dbc" }
                [buses.can0]
                port = "socketcan:can0"
                """ + busKeys);
    }

    @Test
    void thePlanSaysWhenOnlyTheSlotsAreTooLate() throws IOException {
        assertThat(Vcu.run("plan", board("")).assertStatus(1).err()).contains("give the bus slots = false");
        Vcu.run("plan", board("slots = false")).assertStatus(0);
    }
}
