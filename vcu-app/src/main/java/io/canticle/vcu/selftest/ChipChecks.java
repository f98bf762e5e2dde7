package io.canticle.vcu.selftest;

import io.canticle.can.PortException;
import io.canticle.car.config.BusConfig;
import io.canticle.car.support.Units;
import io.canticle.driver.mcp2515.Mcp2515Check;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.vcu.report.Finding;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One MCP2515 by itself: loopback, its crystal, and what its SPI transfers cost. */
record ChipChecks(BusConfig bus, Mcp2515Check chip, SelftestResults results) {

    private static final List<Integer> USUAL_CRYSTALS_MHZ = List.of(4, 8, 10, 12, 16, 20, 25);

    /** Returns whether the chip works, whatever its crystal. */
    boolean run() {
        try {
            chip.loopBack();
            results.add(new Finding(
                    subject("chip"), Mcp2515Check.LOOPBACK_FRAMES + " frames came back whole in loopback", ""));
            checkCrystal(chip.crystal());
            noteCosts(chip.costs());
            return true;
        } catch (PortException e) {
            results.fail(subject("chip"), "no working MCP2515 on " + bus.port().text() + ": ", e);
            return false;
        }
    }

    private void checkCrystal(Optional<Mcp2515Check.Crystal> measured) {
        int statedHz = bus.portSettings().timing().crystalHz();
        if (measured.isEmpty()) {
            results.add(Finding.failure(
                    subject("crystal"),
                    "could not be timed",
                    "stop other work on the board, use an spi_clock of 1 MHz or more, and try again"));
            return;
        }
        double hz = measured.get().hertz();
        double tolerance = measured.get().uncertainty();
        String state = String.format(Locale.ROOT, "runs at %.1f MHz", hz / 1e6);
        if (Math.abs(hz / statedHz - 1) <= tolerance) {
            results.add(new Finding(
                    subject("crystal"), state + ", as configured to within " + Units.percent(tolerance), ""));
            return;
        }
        String remedy = USUAL_CRYSTALS_MHZ.stream()
                .filter(mhz -> Math.abs(hz / (mhz * 1e6) - 1) <= tolerance)
                .min(Comparator.naturalOrder())
                .map(mhz -> "set crystal = \"" + mhz + " MHz\"")
                .orElse("read the crystal's frequency off its can, and set crystal to that");
        results.add(Finding.failure(
                subject("crystal"),
                "wrong crystal: it " + state
                        + String.format(Locale.ROOT, ", and %.1f MHz is configured", statedHz / 1e6),
                remedy + "; as it is, the chip would destroy other nodes' frames"));
    }

    private void noteCosts(SpiCosts costs) {
        results.add(new Finding(
                subject("SPI"),
                Units.time(costs.transferNs(1, 5)) + " for a status, " + Units.time(costs.transferNs(2, 19))
                        + " to read a frame, " + Units.time(costs.transferNs(4, 26))
                        + " to load one, each after a sleep",
                ""));
        String table = "buses." + bus.name();
        results.setting(table, "spi_call", Math.max(costs.callNs(), 1000));
        results.setting(table, "spi_byte", costs.byteNs());
        results.setting(table, "spi_reselect", costs.reselectNs());
    }

    private String subject(String part) {
        return bus.name() + ": " + part;
    }
}
