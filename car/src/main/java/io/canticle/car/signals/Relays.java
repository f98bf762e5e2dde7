package io.canticle.car.signals;

import io.canticle.can.CanFrame;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bank of relays for pumps and fans. Instruction 0 turns a relay off, 1 turns it on, and 2 toggles it. The argument
 * says which relay.
 */
@SuppressWarnings("NullAway.Init")
public final class Relays implements VehicleModule {
    private static final int MAX_RELAYS = 7;

    private GpioOutput[] lines;
    private Outbox status;
    private @Nullable Value leader;
    private String whenTripped;
    private int on;
    private boolean leaderOn;
    private boolean tripped;

    @Override
    public void init(ModuleContext context) {
        Settings settings = context.settings();
        lines = context.outputs("gpios").toArray(GpioOutput[]::new);
        if (lines.length == 0 || lines.length > MAX_RELAYS) {
            throw settings.error("gpios", "list 1 to 7 lines, such as [5, 6]");
        }
        context.instructions(3);
        leader = settings.has("follow") ? context.read(settings.text("follow", null)) : null;
        whenTripped = settings.choice("when_tripped", "hold", List.of("hold", "off", "on"));
        ModuleBus bus = context.bus();
        status = bus.outbox(
                "relays",
                new CanFrame()
                        .standard(settings.integer("status_id", null, 0, CanFrame.MAX_STANDARD_ID))
                        .data(2, 0));
        bus.every(context.tick().multipliedBy(10), "follow", this::follow);
    }

    /** Switches all relays only when the followed value changes, so an instruction holds until the next change. */
    private void follow() {
        double level = leader == null ? Double.NaN : leader.get();
        if (!tripped && !Double.isNaN(level) && (level != 0) != leaderOn) {
            leaderOn = level != 0;
            set(leaderOn ? -1 : 0);
        }
    }

    @Override
    public boolean instruction(int code, int relay) {
        if (relay < 0 || relay >= lines.length) {
            return false;
        }
        int bit = 1 << relay;
        set(code == 0 ? on & ~bit : code == 1 ? on | bit : on ^ bit);
        return true;
    }

    private void set(int wanted) {
        int changed = (on ^ wanted) & ((1 << lines.length) - 1);
        if (changed != 0) {
            on ^= changed;
            for (int i = 0; i < lines.length; i++) {
                lines[i].set((on & (1 << i)) != 0);
            }
            status.frame().setByte(0, on).setByte(1, changed);
            status.send();
        }
    }

    @Override
    public void safeState() {
        tripped = true;
        set(whenTripped.equals("hold") ? on : whenTripped.equals("on") ? -1 : 0);
    }

    /** One bit for each relay, set while it is on. */
    @Override
    public int status() {
        return on;
    }
}
