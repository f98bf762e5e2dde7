package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanDriver;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.module.BoardIo;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Tap;
import io.canticle.module.VehicleModule;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.VirtualClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The safe state outside the loop, on ports that are as slow or as broken as real ones can be. */
public class RealPortsAtStartTest {
    private static final long MS = 1_000_000;

    private final VirtualClock clock = new VirtualClock();
    private final List<Long> sentNs = new ArrayList<>();

    public static final class Safe implements VehicleModule {
        private Outbox safe;

        @Override
        public void init(ModuleContext context) {
            safe = context.bus().outbox("safe", new CanFrame().standard(0x123));
        }

        @Override
        public void onWaitingTick() {
            safe.send();
        }
    }

    private record Driver(Runnable reading, Runnable writing) implements CanDriver {
        @Override
        public boolean write(CanFrame frame) {
            writing.run();
            return true;
        }

        @Override
        public boolean read(CanFrame frame) {
            reading.run();
            return false;
        }

        @Override
        public void close() {}
    }

    private record Hardware(WaitingClock trueClock, Map<String, Driver> drivers) implements BoardHardware {
        @Override
        public WaitingClock powerOn() {
            return trueClock;
        }

        @Override
        public CanPort openPort(BusConfig bus) {
            return CanPort.of(drivers.get(bus.name()), trueClock);
        }

        @Override
        public BoardIo openLines() {
            return BoardIo.NONE;
        }

        @Override
        public long nextSeed() {
            return 1;
        }

        @Override
        public boolean hasRealParts() {
            return true;
        }

        @Override
        public void powerOff() {}
    }

    /** The first bus does this in each poll, and the second carries the safe state. */
    private Board board(Runnable inEachPoll) {
        String text = "version = 2\nbuses.aux.port = 'sim'\nbuses.motor.port = 'sim'\n[modules.safe]\nbus = 'motor'\n"
                + "class = '" + Safe.class.getName() + "'\n";
        Map<String, Driver> drivers = Map.of(
                "aux", new Driver(inEachPoll, () -> {}),
                "motor", new Driver(() -> {}, () -> sentNs.add(clock.nanoTime())));
        Board board = new Board(
                new BoardConfig(ConfigText.recorded("board.toml", text, Map.of()), true),
                new Hardware(clock, drivers),
                Tap.NONE);
        board.switchOn();
        return board;
    }

    @Test
    void aPortThatThrowsKeepsNoOtherFromItsSafeStateAtTheStartOrAtTheEnd() {
        try (Board board = board(() -> {
            throw new LinkageError("the driver's library is gone");
        })) {
            EarlyTicks early = new EarlyTicks(board.boot(), clock);
            assertThat(early.poll()).isLessThanOrEqualTo(10 * MS);
            assertThat(sentNs).hasSize(1);
            board.settleUntilKernelTick(early);
            sentNs.clear();
            board.boot().host().shutDown();
            board.boot().pollPorts();
            assertThat(sentNs).hasSize(1);
        }
    }

    @Test
    void slowPortsGoOnSendingWhileTheySettleAndStillEndAfterAKernelTick() {
        try (Board board = board(() -> clock.advance(101_000))) {
            EarlyTicks early = new EarlyTicks(board.boot(), clock);
            assertThat(early.poll()).isNotNegative();
            board.settleUntilKernelTick(early);
            assertThat(clock.nanoTime() - sentNs.getLast()).isLessThan(15 * MS);
            assertThat(clock.nanoTime() % (20 * MS)).isBetween(50_000L, 200_000L);
        }
    }
}
