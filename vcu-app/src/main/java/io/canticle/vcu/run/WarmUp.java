package io.canticle.vcu.run;

import static java.util.Objects.requireNonNull;

import io.canticle.can.CanFrame;
import io.canticle.can.CandumpLog;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import java.io.OutputStream;
import java.time.Duration;

/**
 * Gets the loop's code loaded, linked and compiled before the first tick. It runs twins of the board on simulated buses
 * of their own, so nothing is sent: one in virtual time through every fault, and one briefly on the real clock.
 */
final class WarmUp {
    private static final int ROUNDS = 12;
    private static final int TICKS_PER_ROUND = 40;
    private static final Duration ON_THE_REAL_CLOCK = Duration.ofMillis(60);

    private WarmUp() {}

    static void run(Setup setup) {
        try (CandumpLog log = CandumpLog.inBackground(OutputStream.nullOutputStream())) {
            VirtualClock clock = new VirtualClock();
            Board board = twin(setup, clock, log);
            TickLoop loop = new TickLoop(board.scheduler(), clock);
            Duration round = Duration.ofNanos(1000 * board.scheduler().getPeriodUs() * TICKS_PER_ROUND);
            for (int i = 0; i < ROUNDS; i++) {
                loop.runFor(round);
                clock.advance(i % 2 * round.toNanos() / 4);
                for (Bus bus : board.buses()) {
                    disturb(requireNonNull(bus.simulation()), i);
                }
            }
            Scheduler scheduler = twin(setup, new MonotonicClock(), log).scheduler();
            RealtimeThread.builder(scheduler)
                    .priority(0)
                    .lockMemory(false)
                    .warnings(line -> {})
                    .duration(ON_THE_REAL_CLOCK)
                    .start()
                    .await();
        }
    }

    private static Board twin(Setup setup, WaitingClock clock, CandumpLog log) {
        Board board = setup.wire(new Wiring(clock, true));
        board.buses().forEach(bus -> bus.monitor(log.bus(bus.name())));
        return board;
    }

    private static void disturb(Bus.Simulation simulation, int round) {
        simulation.wire().setJammed(round == 1);
        simulation.wire().destroyNext(round == 3 ? 40 : 0);
        simulation.spi().setFault(round == 5 ? SimulatedSpi.Fault.MISO_HIGH : SimulatedSpi.Fault.NONE);
        SimulatedNode talker = new SimulatedNode(simulation.wire());
        for (int i = 0; i < 40; i++) {
            talker.send(new CanFrame()
                    .reset(CanFrame.MAX_STANDARD_ID - round, i % 2 == 0)
                    .data(i % 9, i));
        }
    }
}
