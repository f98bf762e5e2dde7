package io.canticle.vcu.modules;

import io.canticle.can.CanFrame;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Settings;
import io.canticle.module.Silence;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.List;

/** A Kclear BMS: asks for the main relay while another module wants high voltage, and says whether that is on. */
@SuppressWarnings("NullAway.Init")
final class Kclear implements VehicleModule {
    private static final int STATUS_ID = 0x1860_40F3;
    private static final int COMMAND_ID = 0x1801_F340;
    private static final int STANDBY = 3;
    private static final int PRECHARGE = 4;
    private static final int RUNNING = 5;
    private static final Duration REPEAT = Duration.ofMillis(50);

    private ModuleContext context;
    private Value[] requests;
    private Outbox command;
    private Silence silence;
    private Value stateOut;
    private Value highVoltageOut;
    private int state;
    private boolean madeSafe;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Kind.KCLEAR.describe(context);
        context.critical();
        Settings settings = context.settings();
        List<String> users = settings.has("serves") ? settings.texts("serves") : List.of("drive");
        requests = users.stream()
                .map(user -> context.read(user + ".wants_high_voltage"))
                .toArray(Value[]::new);
        Duration timeout = settings.duration("timeout", "300 ms", "50 ms", "500 ms");
        silence = context.silence("silent", timeout);
        stateOut = context.publish("state", "", timeout);
        highVoltageOut = context.publish("high_voltage", "", timeout);

        ModuleBus bus = context.bus();
        command = bus.outbox("relay", new CanFrame().extended(COMMAND_ID).data(2, 0))
                .replacing();
        bus.every(REPEAT, "relay", this::step).sends(command);
        bus.on(STATUS_ID, true, this::onStatus);
        Duration gap = settings.has("status_period")
                ? settings.duration("status_period", null, "1 ms", "500 ms")
                : Duration.ZERO;
        bus.expect("BMS status", new CanFrame().extended(STATUS_ID).data(8, 0), gap);
    }

    private void onStatus(CanFrame frame) {
        if (frame.dataLength() >= 7) {
            state = frame.getByte(6) >> 4;
            stateOut.set(state);
            highVoltageOut.set(state == RUNNING ? 1 : 0);
            silence.heard();
        }
    }

    private void step() {
        boolean wanted = false;
        for (Value request : requests) {
            wanted |= request.get() == 1;
        }
        if (wanted && !context.isTripped() && !silence.isSilent()) {
            if (state == STANDBY || state == PRECHARGE) {
                send(0x0101);
            }
        } else if (state != STANDBY || silence.isSilent()) {
            send(0);
        }
    }

    private void send(int bytes) {
        command.frame().data(2, bytes);
        command.send();
    }

    @Override
    public void safeState() {
        if (!madeSafe) {
            madeSafe = true;
            send(0);
        }
    }

    /** The BMS's own state, or 0 while it is silent. */
    @Override
    public int status() {
        return silence.isSilent() ? 0 : state;
    }
}
