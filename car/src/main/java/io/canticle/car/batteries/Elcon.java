package io.canticle.car.batteries;

import io.canticle.can.CanFrame;
import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;

/** A TC (Elcon) charger. While one is connected the car cannot drive, and on request it charges within the limits. */
@SuppressWarnings("NullAway.Init")
public final class Elcon implements VehicleModule {
    private static final int ABSENT = 0;
    private static final int WAITING = 1;
    private static final int CHARGING = 2;
    private static final int FAULTED = 3;

    /** The status bits for hardware, temperature and input-voltage faults. The other two are normal before charging. */
    private static final int FAULT_BITS = 0x07;

    private static final int STATUS_BYTES = 8;
    private static final Duration STEP = Duration.ofMillis(100);
    private static final long COMMAND_EVERY_NS = 1_000_000_000;

    private ModuleContext context;
    private double maxVolts;
    private double maxAmps;
    private long timeoutNs;
    private Value highVoltage;
    private Outbox command;
    private Interlock connected;
    private Event faultEvent;
    private Event unsound;
    private ChargeRequest request;
    private Value stateOut;
    private Value voltsOut;
    private Value ampsOut;
    private Value highVoltageOut;

    private int state = ABSENT;
    private long heardNs;
    private long seenNs;
    private long commandDueNs;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        context.role(Role.CHARGER);
        Settings settings = context.settings();
        maxVolts = settings.quantity("max_voltage", null, "V", 1, 1000);
        maxAmps = settings.quantity("max_current", null, "A", 0.1, 200);
        Duration timeout = settings.duration("timeout", "5 s", "2 s", "60 s");
        timeoutNs = timeout.toNanos();
        highVoltage = context.read(settings.text("bms", "bms") + ".high_voltage");
        int address = settings.integer("address", 0xE5, 0xE5, 0xE9);

        connected = context.interlock("connected, so the car cannot drive");
        connected.set(false);
        faultEvent = context.fault("reports a fault or is over a limit; stopped until it is unplugged");
        unsound = context.fault("ignored a frame that is not 8 bytes of data");
        request = new ChargeRequest(context);
        stateOut = context.publish("state", "", STEP).labelled("absent", "waiting", "charging", "faulted");
        voltsOut = context.publish("voltage", "V", timeout);
        ampsOut = context.publish("current", "A", timeout);
        // The value must stay valid through a late step, or a few missed ticks would open the relay.
        highVoltageOut = context.publish("wants_high_voltage", "", STEP.multipliedBy(2));

        ModuleBus bus = context.bus();
        command = bus.outbox(
                        "limits",
                        new CanFrame().extended(0x1806_00F4 | (address << 8)).data(8, 0))
                .replacing();
        if (request.hasOwnButton()) {
            bus.every(context.tick(), "button", request::readButton);
        }
        bus.every(STEP, "charge", this::step).sends(command);
        bus.on(0x18FF_5000 | address, true, this::onStatus);
        bus.expect(
                "charger status", new CanFrame().extended(0x18FF_5000 | address).data(8, 0), Duration.ofSeconds(1));
    }

    /**
     * A remote frame comes from another node, so it is no sign of a charger. A data frame of the wrong length may come
     * from a charger, so it blocks driving, but its content is not used.
     */
    private void onStatus(CanFrame frame) {
        if (!frame.isRemote()) {
            seenNs = context.nowNs();
            connected.set(true);
        }
        if (frame.dataLength() != STATUS_BYTES) {
            unsound.reportOnceASecond();
            return;
        }
        heardNs = context.nowNs();
        double volts = ((frame.getByte(0) << 8) | frame.getByte(1)) / 10.0;
        double amps = ((frame.getByte(2) << 8) | frame.getByte(3)) / 10.0;
        voltsOut.set(volts);
        ampsOut.set(amps);
        boolean fails = (frame.getByte(4) & FAULT_BITS) != 0 || volts > 1.01 * maxVolts || amps > 1.1 * maxAmps + 0.5;
        if (fails && state != FAULTED) {
            state = FAULTED;
            commandDueNs = heardNs;
            faultEvent.report();
        } else if (state == ABSENT) {
            state = WAITING;
            request.onPluggedIn();
        }
    }

    private void step() {
        if (state != ABSENT && context.nowNs() - heardNs >= timeoutNs) {
            state = ABSENT;
            send();
        }
        if (context.nowNs() - seenNs >= timeoutNs) {
            connected.set(false);
        }
        boolean well = state == WAITING || state == CHARGING;
        boolean wanted = request.update(well, highVoltage.get());
        if (well) {
            int next = wanted && highVoltage.get() == 1 ? CHARGING : WAITING;
            commandDueNs = next != state ? context.nowNs() : commandDueNs;
            state = next;
        }
        if (state != ABSENT && context.nowNs() - commandDueNs >= 0) {
            send();
        }
        stateOut.set(state);
        highVoltageOut.set(wanted ? 1 : 0);
    }

    private void send() {
        sendLimits(state == CHARGING);
        commandDueNs = context.nowNs() + COMMAND_EVERY_NS;
    }

    private void sendLimits(boolean charge) {
        int decivolts = (int) (10 * maxVolts + 1e-6);
        int deciamps = charge ? (int) (10 * maxAmps + 1e-6) : 0;
        command.frame()
                .setByte(0, decivolts >> 8)
                .setByte(1, decivolts)
                .setByte(2, deciamps >> 8)
                .setByte(3, deciamps)
                .setByte(4, charge ? 0 : 1);
        command.send();
    }

    @Override
    public void safeState() {
        if (state == CHARGING) {
            state = WAITING;
            send();
        } else if (state != ABSENT && context.nowNs() - commandDueNs > STEP.toNanos()) {
            // The task has stopped repeating the stop command, so repeat it from here.
            send();
        }
    }

    /** Tells the charger to stop, since it may still be charging on a command from before a reboot. */
    @Override
    public void onWaitingFrame(CanFrame frame) {
        if (frame.dataLength() == STATUS_BYTES) {
            sendLimits(false);
        }
    }

    @Override
    public int status() {
        return state;
    }
}
