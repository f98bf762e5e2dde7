package io.canticle.car.batteries;

import io.canticle.car.messages.UnitNames;
import io.canticle.module.ModuleContext;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.util.function.DoubleSupplier;

/** A condition for high voltage: one voltage has reached a share of another. It gives 1, 0, or NaN for unknown. */
final class PrechargeShare implements DoubleSupplier {
    /**
     * The two are measured at different times, and the battery sags under load. So once reached, it holds down to this.
     */
    private static final double LOST_BELOW = 0.7;

    /** Any reading is a large share of a battery that reads nothing. */
    private static final double LEAST_VOLTS = 12;

    private static final String WHICH_IS_WHICH = "give the battery's voltage here, and the inverter's as the value";

    private final Value voltage;
    private final Value battery;
    private final double share;
    private boolean reached;

    PrechargeShare(ModuleContext context, Settings table) {
        voltage = UnitNames.read(context, table, "value", table.text("value", null), "V");
        battery = UnitNames.read(context, table, "of", table.text("of", null), "V");
        if (table.text("value", null).equals(table.text("of", null))) {
            throw table.error("of", WHICH_IS_WHICH);
        }
        double least =
                switch (context.ruleBook()) {
                    case FS -> 95;
                    case FSAE -> 90;
                    case NONE -> 80;
                };
        share = table.quantity("above", null, "%", least, 99) / 100;
        context.onceSetUp(peers -> {
            if (peers.stream()
                    .anyMatch(peer ->
                            peer.role() == Role.INVERTER && battery.name().startsWith(peer.name() + "."))) {
                throw table.error("of", WHICH_IS_WHICH);
            }
        });
    }

    /** Once high voltage is off, what lingers in the inverter must reach the full share again. */
    void forget() {
        reached = false;
    }

    @Override
    public double getAsDouble() {
        double now = voltage.get() / battery.get();
        reached = battery.get() > LEAST_VOLTS && now > (reached ? LOST_BELOW : share);
        return Double.isNaN(voltage.get() + battery.get()) ? Double.NaN : reached ? 1 : 0;
    }
}
