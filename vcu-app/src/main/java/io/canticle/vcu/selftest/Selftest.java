package io.canticle.vcu.selftest;

import io.canticle.can.PortException;
import io.canticle.car.board.BoardOutline;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.driver.mcp2515.Mcp2515Check;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Checks a board against its configuration. It sends nothing on any bus, and raises no output. */
public final class Selftest {
    private Selftest() {}

    /** Prints the findings and the verdict, and returns the exit status. */
    public static int run(BoardOutline board, Console console) {
        BoardConfig config = board.config();
        config.source.warnings().forEach(console::warn);
        SelftestResults results = new SelftestResults();
        try (BoardParts parts = new BoardParts(config, console::warn)) {
            Runnable checks = () -> check(board, parts, results);
            if (config.isSimulated()) {
                checks.run();
            } else {
                runTuned(checks, config, console);
            }
        }
        console.print(config.source.file() + ": self-test"
                + (config.isSimulated()
                        ? " on the simulator; every figure is simulated"
                        : config.hasSimulatedPart() ? "; the parts on the port sim are simulated" : ""));
        results.print(console);
        return results.passed() ? Exit.DONE : Exit.FAILED;
    }

    /** On a thread like the loop's, so that the costs are those of a run. */
    private static void runTuned(Runnable checks, BoardConfig config, Console console) {
        RealtimeThread.Builder thread = RealtimeThread.builder(
                        Scheduler.builder().period(config.tick).build())
                .priority(config.priority)
                .beforeFirstTick(checks)
                .duration(Duration.ZERO)
                .warnings(console::warn);
        (config.cpu == null ? thread : thread.cpu(config.cpu)).start().await();
    }

    private static void check(BoardOutline board, BoardParts parts, SelftestResults results) {
        List<Mcp2515Check> opened = new ArrayList<>();
        try {
            Map<BusConfig, Mcp2515Check> working = new LinkedHashMap<>();
            for (BusConfig bus : parts.config.buses) {
                try {
                    if (!bus.isChip()) {
                        results.add(AdapterCheck.run(bus));
                        continue;
                    }
                    opened.add(parts.chip(bus));
                    if (new ChipChecks(bus, opened.getLast(), results).run()) {
                        working.put(bus, opened.getLast());
                    }
                } catch (PortException e) {
                    results.fail(bus.name() + (bus.isChip() ? ": chip" : ": adapter"), "", e);
                }
            }
            PinChecks pins = new PinChecks(parts, results);
            pins.checkLines(board.lines());
            pins.checkInterrupts(working);
        } finally {
            opened.forEach(Mcp2515Check::close);
        }
        if (parts.config.adc != null) {
            new ConverterChecks(parts, parts.config.adc, results).run(board.lines());
        }
    }
}
