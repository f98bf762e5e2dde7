package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.testing.CarRun;
import io.canticle.module.Tap;
import io.canticle.sync.SyncState;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.record.Recorder;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The three-board car while its boards wait for each other, at power-up and after a reboot. */
@Tag("full")
@net.jqwik.api.Tag("full")
class RebootTest {
    private static final long MS = 1_000_000;
    private static final List<String> NAMES = List.of("front", "rear", "dash");
    private static final int REAR = 1;

    private final List<String> frames = new ArrayList<>();

    private static BoardConfig board(String name, String... faults) {
        String text = Examples.read(name + ".toml")
                + String.join("", Stream.of(faults).map(CarRun::toToml).toList());
        return new BoardConfig(ConfigText.recorded(name, text, Map.of("car.dbc", Examples.read("car.dbc"))), false);
    }

    private static List<BoardConfig> rebooting(int rebooted, int atMs, int forMs) {
        String fault = "at=" + atMs + " ms,for=" + forMs + " ms,kind=reboot";
        return NAMES.stream()
                .map(name -> name.equals(NAMES.get(rebooted)) ? board(name, fault) : board(name))
                .toList();
    }

    private Simulation watched(List<BoardConfig> boards, String rows) {
        Simulation simulation = new Simulation(boards, CarRun.script(rows));
        Stream.of("motor", "bms").forEach(bus -> simulation.wire(bus).monitor(frame -> frames.add(frame.toString())));
        return simulation;
    }

    @Property(tries = 40, seed = "1")
    void within3SecondsOfAnyRebootAllAreInStepAndAPressIsTaken(
            @ForAll @IntRange(max = 3) int which,
            @ForAll @IntRange(min = 500, max = 6000) int atMs,
            @ForAll @IntRange(min = 1, max = 2500) int forMs) {
        int readyMs = atMs + forMs + 2900;
        String press = readyMs / 1000.0 + ",0,0,40,1\n";
        try (Simulation car = new Simulation(rebooting(which == 3 ? REAR : which, atMs, forMs), CarRun.script(press))) {
            car.runUntil((atMs + forMs + 3000) * MS);
            assertThat(car.host(REAR).modules().get(1).status()).as("precharge").isOne();
            long masterNs = tickZeroNs(car, REAR);
            for (int follower : new int[] {0, 2}) {
                assertThat(car.sync(follower).state()).isEqualTo(SyncState.LOCKED);
                assertThat(tickZeroNs(car, follower) - masterNs).isBetween(-50_000L, 50_000L);
            }
        }
    }

    /** The true time of the board's tick 0. */
    private static long tickZeroNs(Simulation car, int board) {
        var scheduler = car.host(board).scheduler();
        return car.trueNs(board)
                + scheduler.nextTickNs()
                - scheduler.clock().nanoTime()
                - (scheduler.tickNumber() + 1) * 10 * MS;
    }

    @Test
    void aMasterThatIsBackAtOnceDoesNotTakeItsFollowersOldLock() {
        try (Simulation car = watched(rebooting(REAR, 3004, 1), "")) {
            for (car.runUntil(3100 * MS); !car.host(REAR).isStarted(); car.runUntil(car.nowNs() + MS)) {
                assertThat(car.nowNs()).isLessThan(6000 * MS);
            }
            assertThat(tickZeroNs(car, 0) - tickZeroNs(car, REAR)).isBetween(-50_000L, 50_000L);
        }
    }

    @Test
    void aBoardThatWaitsAloneSendsItsSafeStateAndLeavesAnOpenBmsAlone() {
        try (Simulation car = watched(List.of(board("rear", "at=1 s,kind=plug-in,target=charger")), "0.5,0,0,40,1\n")) {
            car.runUntil(3_005 * MS);
            assertThat(car.host(0).isStarted()).isFalse();
            assertThat(frames).filteredOn("201#900000"::equals).hasSize(300);
            assertThat(frames).filteredOn("201#510400"::equals).hasSize(6);
            assertThat(frames)
                    .filteredOn(frame -> frame.startsWith("180"))
                    .hasSize(2)
                    .containsOnly("1806E5F4#0FA0000001000000");
            frames.clear();
            car.shutDown();
            assertThat(frames)
                    .filteredOn(frame -> frame.startsWith("201") || frame.startsWith("180"))
                    .containsExactly("201#900000", "201#510400");
        }
    }

    @Test
    void aWaitingBoardThatCannotHearTheBmsAsksItToOpenAfterItsTimeoutOrAtAStop() {
        BoardConfig rear = board("rear", "at=0 s,kind=silent,target=bms");
        try (Simulation car = watched(List.of(rear), "")) {
            car.runUntil(305 * MS);
            assertThat(frames).doesNotContain("1801F340#0000");
            car.runUntil(505 * MS);
            assertThat(frames).filteredOn("1801F340#0000"::equals).hasSize(4);
        }
        frames.clear();
        try (Simulation car = watched(List.of(rear), "")) {
            car.runUntil(50 * MS);
            car.shutDown();
            assertThat(frames).containsOnlyOnce("1801F340#0000");
        }
    }

    @Test
    void aFollowersRecordingReplaysAsIdenticalThroughItsMastersReboot(@TempDir Path folder) throws IOException {
        String slow = Examples.read("car.dbc").replace("BO_ 1536 10;", "BO_ 1536 70;");
        BoardConfig front = new BoardConfig(
                ConfigText.recorded(
                        "front", Examples.read("front.toml").replace("starts_at", "#"), Map.of("car.dbc", slow)),
                false);
        BoardCheck.of(front);
        Path file = folder.resolve("front.rec");
        List<BoardConfig> boards = List.of(front, board("rear", "at=2 s,for=333 ms,kind=reboot"));
        try (Recorder recorder = new Recorder(Files.newOutputStream(file), front.source, List.of(), false);
                Simulation car = new Simulation(
                        boards, CarRun.script(""), board -> board.name.equals("front") ? recorder : Tap.NONE)) {
            car.runUntil(6000 * MS);
            assertThat(car.sync(0).timeChanges()).isOne();
        }
        assertThat(Vcu.run("replay", file).assertStatus(0).out()).contains("identical", "(0 more were missed)");
    }
}
