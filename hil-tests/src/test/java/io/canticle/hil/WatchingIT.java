package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A running VCU, seen from outside. */
@Tag("full")
class WatchingIT {
    @TempDir
    Path folder;

    private Program running() throws Exception {
        Program vcu = Program.vcu(folder, "run", "--dbc", Program.EXAMPLE, "--duration", "5min", "--log", "out.log");
        vcu.until(() -> Files.exists(folder.resolve("out.log")) && Files.size(folder.resolve("out.log")) > 0);
        return vcu;
    }

    @Test
    void topShowsTheCountersUntilTheVcuEnds() throws Exception {
        try (Program vcu = running()) {
            vcu.until(() -> {
                try (Program once = Program.vcu(folder, "top", vcu.pid(), "--once")) {
                    return once.status() == 0;
                }
            });
            try (Program top = Program.vcu(folder, "top", vcu.pid())) {
                top.await("ticks +[1-9][\\d,]* +\\+[1-9]");
                vcu.signal("TERM");
                assertThat(top.finish(0).err()).contains("has ended");
            }
            vcu.status();
            try (Program late = Program.vcu(folder, "top", vcu.pid())) {
                assertThat(late.finish(2).err()).contains("no vcu " + vcu.pid() + " is running");
            }
        }
    }

    @Test
    void onlyTheLoopMayUseItsCpu() throws Exception {
        assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
        List<Long> masks = new ArrayList<>();
        long loop = 0;
        try (Program vcu = running();
                Stream<Path> tasks = Files.list(Path.of("/proc/" + vcu.pid() + "/task"))) {
            for (Path task : tasks.toList()) {
                String status;
                try {
                    status = Files.readString(task.resolve("status"));
                } catch (IOException threadHasEnded) {
                    continue;
                }
                String hex = status.replaceFirst("(?s).*Cpus_allowed:\\s*(\\S+).*", "$1");
                assumeTrue(!hex.contains(","), "up to 32 CPUs");
                masks.add(Long.parseLong(hex, 16));
                loop = status.matches("(?s)Name:\\s*canticle-loop\n.*") ? masks.getLast() : loop;
            }
        }
        long pinned = loop;
        assertThat(Long.bitCount(pinned)).isOne();
        assertThat(masks)
                .hasSizeGreaterThan(5)
                .filteredOn(mask -> (mask & pinned) != 0)
                .hasSize(1);
    }

    @Test
    void theDoctorMeasuresTheHost() throws Exception {
        try (Program doctor = Program.vcu(folder, "doctor")) {
            assertThat(doctor.status()).isIn(0, 1);
            assertThat(doctor.out()).contains("PREEMPT_RT", "Wake-up");
        }
    }
}
