package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.PortCounter;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.World;
import io.canticle.car.testing.ExampleFiles;
import io.canticle.module.Tap;
import io.canticle.scheduler.TickLoop;
import io.canticle.sim.VirtualClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The example car before its loop exists, in virtual time. */
class EarlyTicksTest {
    private static final long MS = 1_000_000;

    private final VirtualClock clock = new VirtualClock();
    private final List<CanFrame> torques = new ArrayList<>();
    private SimulatedBoard simulated;

    /** Waits for a second, and then runs the loop for 200 ms. Returns when the loop began. */
    private long start(String moreConfig) {
        ConfigText source = ConfigText.recorded(
                "car.toml",
                ExampleFiles.read("car.toml") + moreConfig,
                Map.of("car.dbc", ExampleFiles.read("car.dbc")));
        simulated = new SimulatedBoard(
                new BoardConfig(source, false), new World(clock, DriverScript.AT_REST), clock, null, Tap.NONE);
        Board board = simulated.board;
        board.switchOn();
        simulated.world.wires().get("motor").monitor(frame -> {
            if (frame.id() == 0x201 && frame.getByte(0) == 0x90) {
                torques.add(new CanFrame().copyFrom(frame));
            }
        });
        long switchedOnNs = clock.nanoTime();
        EarlyTicks early = new EarlyTicks(board.boot(), clock);
        while (clock.nanoTime() < 1000 * MS) {
            clock.advance(Math.max(early.poll(), 1000));
        }
        assertThat(early.firstFrameNs().orElseThrow()).isBetween(switchedOnNs, switchedOnNs + 5 * MS);
        board.settleUntilKernelTick(early);
        long beganNs = clock.nanoTime();
        board.begin();
        TickLoop loop = new TickLoop(board.boot().scheduler(), clock);
        while (clock.nanoTime() < beganNs + 205 * MS) {
            loop.step(beganNs + 205 * MS);
        }
        return beganNs;
    }

    private void assertZeroTorqueWithNoGap() {
        assertThat(torques).hasSizeGreaterThan(115).allMatch(frame -> frame.data() == 0x90);
        for (int i = 1; i < torques.size(); i++) {
            assertThat(torques.get(i).timestampNs() - torques.get(i - 1).timestampNs())
                    .isLessThan(25 * MS);
        }
    }

    @Test
    void zeroTorqueIsSentUntilTheLoopTakesOverAndIsNotCountedInTheRun() {
        long beganNs = start("");
        assertZeroTorqueWithNoGap();
        OpenBus motor = simulated.board.boot().buses().getFirst();
        assertThat(motor.meter().cycles().getFirst().count())
                .isEqualTo(motor.port().counters().get(PortCounter.SENT));
        assertThat(motor.busyNs()).isBetween(1L, (clock.nanoTime() - beganNs) / 20);
    }

    @Test
    void theWaitForTimeSyncGoesOnFromThere() {
        start("\n[sync]\nrole = 'follower'\nbus = 'motor'\n");
        assertThat(simulated.board.boot().host().isStarted()).isFalse();
        assertZeroTorqueWithNoGap();
    }
}
