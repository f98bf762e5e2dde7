package io.canticle.vcu.check;

import io.canticle.car.batteries.Bms;
import io.canticle.car.messages.StatusLayout;
import io.canticle.module.HostedModule;
import io.canticle.module.LineUse;
import io.canticle.module.Role;
import java.util.List;
import java.util.Optional;

/**
 * Holds a battery's values against each other, since a wrong layout can pass every check of its frames. A battery is a
 * module that publishes {@code high_voltage}, and its other values have the names that the guide gives them.
 */
final class BatteryFindings {
    /** More than a sensor's offset or a precharge, so high voltage must be on. */
    private static final double FLOWING_AMPS = 20;

    private static final int LEAST_READINGS = 10;
    /** No battery drives a car with less than this, in % of charge or in V. */
    private static final double LEAST_LEVEL = 2;

    private static final double RARE_AMPS = 1000;

    final Renewals highVoltage;
    /** Whether high voltage depends on an input line, which a log does not have. */
    final boolean needsLine;

    private final ListeningBoard board;
    private final HostedModule battery;
    private double mostAmps;
    // Readings of a current that flows: all, and those with high voltage off by the BMS's signal and by its value.
    private long flowing;
    private long offBySignal;
    private long offByValue;

    /** Call it before the first frame. */
    BatteryFindings(ListeningBoard board, HostedModule battery, Renewals highVoltage) {
        this.board = board;
        this.battery = battery;
        this.highVoltage = highVoltage;
        needsLine = board.host.lineUses().stream()
                .anyMatch(use -> use.module().equals(battery.name())
                        && (use.kind() == LineUse.Kind.INPUT || use.kind() == LineUse.Kind.ANALOG_INPUT));
        value(battery.name() + ".current")
                .or(() -> board.host.modules().stream()
                        .filter(module -> module.role() == Role.INVERTER)
                        .flatMap(inverter -> value(inverter.name() + ".current").stream())
                        .findFirst())
                .or(() -> value("inverter.current"))
                .ifPresent(current -> current.observer = current.observer.andThen(this::onCurrent));
    }

    private Optional<Renewals> value(String name) {
        return board.allRenewals().filter(one -> one.name().equals(name)).findFirst();
    }

    private void onCurrent(double amps) {
        if (Math.abs(amps) > FLOWING_AMPS) {
            flowing++;
            mostAmps = Math.max(mostAmps, Math.abs(amps));
            offBySignal += battery.module() instanceof Bms bms && bms.highVoltageBySignal() == 0 ? 1 : 0;
            offByValue += !needsLine && highVoltage.now() == 0 ? 1 : 0;
        }
    }

    void report(Remarks remarks) {
        boolean used = flowing >= LEAST_READINGS;
        String unbelievable =
                (used ? ", while up to " + Remarks.rounded(mostAmps) + " A flow" : "") + ", which is not believable";
        if (used && 2 * Math.max(offBySignal, offByValue) > flowing) {
            remarks.fail(battery.name() + ": high voltage reads as off" + unbelievable, highVoltageAdvice());
        } else if (highVoltage.highest == 0 && !needsLine) {
            remarks.note(battery.name() + ": high voltage is never on here", "a log of a drive would show more");
        }
        for (String name : List.of("charge", "voltage")) {
            value(battery.name() + "." + name)
                    .filter(own -> own.known > 0 && own.highest < LEAST_LEVEL)
                    .ifPresent(own -> remarks.add(
                            used,
                            own.name() + " reads " + own.range() + " throughout" + unbelievable,
                            "check the signal's place and scale against the device's own settings"));
        }
        if (mostAmps > RARE_AMPS) {
            remarks.note("few cars draw " + Remarks.rounded(mostAmps) + " A", "check the scale of the current");
        }
    }

    private String highVoltageAdvice() {
        StatusLayout.Flag flag = battery.module() instanceof Bms bms ? bms.highVoltageSignal() : null;
        for (ExpectedMessage message : board.messagesOf(battery.name())) {
            LoggedId logged = message.logged();
            if (flag != null
                    && logged != null
                    && 2 * offBySignal > flowing
                    && message.layout != null
                    && message.layout.message().equals(flag.signal().message())) {
                return new LayoutAdvice(message.layout, logged)
                        .placeThatMeets(flag.signal().bits(), flag.criterion()::holds);
            }
        }
        return "check the conditions for high voltage";
    }
}
