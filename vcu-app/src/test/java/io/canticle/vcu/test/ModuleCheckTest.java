package io.canticle.vcu.test;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Garbage, waits and excess time in a team's own module, as the commands report them. */
@Tag("full")
public class ModuleCheckTest {
    @TempDir
    Path folder;

    /** Does what its setting names, and otherwise work that is tidy but new to the JVM. */
    public static final class Team implements VehicleModule {
        private enum Mode {
            CALM,
            WILD
        }

        private Object kept;
        private boolean wasDriving;

        @Override
        public void init(ModuleContext context) {
            String habit = context.settings().text("habit", null);
            Value state = context.read("drive.state");
            Value out = context.publish("level", "", context.tick());
            context.bus().every(context.tick(), "think", () -> {
                boolean driving = state.get() == 3;
                if (habit.equals("boxes") && driving && context.nowNs() % 200_000_000 == 0) {
                    kept = context.nowNs() / 1e9;
                } else if (habit.equals("formats") && wasDriving && !driving) {
                    kept = "lost at " + context.nowNs();
                } else if (habit.equals("sleeps") && driving && !wasDriving) {
                    LockSupport.parkNanos(1_000_000);
                } else if (driving) {
                    out.set(tidyWork(state.get() > 0 ? Mode.WILD : Mode.CALM));
                }
                wasDriving = driving;
            });
        }

        private double tidyWork(Object mode) {
            return switch (mode) {
                case Mode known
                when kept == null -> StrictMath.atan2(known.name().length(), "first use".length());
                default -> 0;
            };
        }
    }

    private Path car(String habit) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Files.writeString(folder.resolve("drive.csv"), Examples.read("drive.csv"));
        Files.writeString(folder.resolve("a.toml"), """
                version = 1
                boards = ['car.toml']
                inputs = 'drive.csv'
                duration = '8 s'
                faults = [{ kind = 'silent', target = 'inverter', at = '7 s' }]
                expect = [{ fault = 'inverter: silent', by = '8 s' }]
                """);
        return Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car.toml")
                        + "[modules.team]\nbus = 'motor'\nclass = '%s'\nhabit = '%s'\n"
                                .formatted(Team.class.getName(), habit));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            boxes   | team.think makes garbage: 24 bytes a call, in 12 of 800 calls from 4.80 s, in the state drive; at
            formats | bytes a call, in 1 of 800 calls from 7.09 s, in the state off; at
            sleeps  | in 1 of 800 calls from 4.61 s, in the state drive; at
            """)
    void aScenarioWarnsAndUnderStrictFails(String habit, String words) throws IOException {
        car(habit);
        assertThat(Vcu.run("test", folder).assertStatus(0).err())
                .contains("warning", words, "Team.lambda$init$0, line");
        assertThat(Vcu.run("test", folder, "--strict").assertStatus(1).out()).contains("FAIL", words);
    }

    @Test
    void whatTheJvmDoesTheFirstTimeIsNotLaidAtATidyModulesDoor() throws IOException {
        assertThat(Vcu.run("run", car("none"), "--virtual-time", "--strict")
                        .assertStatus(0)
                        .err())
                .doesNotContain("team");
        assertThat(Vcu.run("test", folder, "--strict").assertStatus(0).err()).isEmpty();
    }

    @Test
    void aRunInVirtualTimeSaysItAndWritesTheSameFilesEachTime() throws IOException {
        List<String> written = new ArrayList<>();
        for (int status = 0; status < 2; status++) {
            Path json = folder.resolve("run.json");
            Path log = folder.resolve("run.log");
            Vcu run = Vcu.run(
                    "run", car("boxes"), "--virtual-time", "--json", json, "--log", log, "--strict=" + (status == 1));
            assertThat(run.assertStatus(status).err()).contains("team.think makes garbage: 24 bytes a call");
            written.add(run.out() + Files.readString(json) + Files.readString(log));
        }
        assertThat(written.getLast()).isEqualTo(written.getFirst());
    }

    @Test
    void thePlanNamesItAndAStrictRunInRealTimeDoesSoBeforeItsFirstTick() throws IOException {
        String words = "in a simulated drive, team.think makes garbage: 24 bytes a call";
        assertThat(Vcu.run("plan", car("boxes")).assertStatus(0).err()).contains(words);
        assertThat(Vcu.run("run", car("boxes"), "--strict").assertStatus(1).err())
                .contains(words)
                .doesNotContain("running");
    }
}
