package io.canticle.car.batteries;

import io.canticle.can.CanFrame;
import io.canticle.module.Event;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Silence;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;

/**
 * A Kclear BMS: asks for the main relay while another module wants high voltage, and says whether that is on.
 *
 * <p>The request to open also tells the BMS to shut down, so it is sent only while the relay is or may be closed.
 */
@SuppressWarnings("NullAway.Init")
public final class Kclear implements VehicleModule {
    private static final int STATUS_ID = 0x1860_40F3;
    private static final int COMMAND_ID = 0x1801_F340;
    private static final int STANDBY = 3;
    private static final int PRECHARGE = 4;
    private static final int RUNNING = 5;
    private static final int STATUS_BYTES = 8;
    private static final int CLOSE = 0x0101;
    private static final int OPEN = 0x0000;
    private static final long REPEAT_NS = 50_000_000;

    /** Its status has no known bit for an error, so a second of requests with no effect is all that shows one. */
    private static final int MOST_UNHEEDED = 20;

    private ModuleContext context;
    private HighVoltageRequest[] requests;
    private Outbox command;
    private Silence silence;
    private Value stateOut;
    private Value highVoltageOut;
    private Event unsound;
    private Event prechargeGivenUp;
    private Event refuses;
    private Event openedUnasked;
    private MainRelay relay;
    private MainRelay relayWhileWaiting;
    private boolean alwaysOpensAtTheEnd;
    private int state;
    private boolean heard;
    private boolean wanted;

    /**
     * Set if the BMS opened the relay or fell silent while high voltage was wanted. The relay is not asked to close
     * again until every module has withdrawn its request.
     */
    private boolean lost;

    private int unheededRequests;
    private long requestedNs;
    private long waitingRequestNs = Long.MIN_VALUE;
    private boolean madeSafe;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        context.role(Role.BATTERY);
        Settings settings = context.settings();
        requests = HighVoltageRequest.served(context);
        Duration timeout = settings.duration("timeout", "300 ms", "50 ms", "500 ms");
        silence = context.silence("silent", timeout);
        stateOut = context.publish("state", "", timeout).labelled("0", "1", "2", "standby", "precharge", "running");
        highVoltageOut = context.publish("high_voltage", "", timeout);

        unsound = context.fault("ignored a frame with a wrong length or an unknown state");
        prechargeGivenUp = context.fault("gave up the precharge");
        refuses = context.fault("stays in standby, though it is asked to close its relay; it may have an error");
        openedUnasked = context.fault("opened its relay unasked; it may have an error");
        alwaysOpensAtTheEnd = settings.isVersion1();
        relay = new MainRelay(settings.isVersion1() ? 0 : timeout.toNanos());
        relayWhileWaiting = new MainRelay(timeout.toNanos());
        settings.warnInVersion1("the request to open, which may also shut the BMS down, is sent at each start and stop;"
                + " version 2 sends it only if the relay may be closed");

        ModuleBus bus = context.bus();
        command = bus.outbox("relay", new CanFrame().extended(COMMAND_ID).data(2, 0))
                .replacing();
        bus.every(Duration.ofNanos(REPEAT_NS), "relay", this::step).sends(command);
        bus.on(STATUS_ID, true, this::onStatus);
        Duration gap = settings.has("status_period")
                ? settings.duration("status_period", null, "1 ms", "500 ms")
                : Duration.ZERO;
        bus.expect("BMS status", new CanFrame().extended(STATUS_ID).data(8, 0), gap);
    }

    private void onStatus(CanFrame frame) {
        if (frame.dataLength() != STATUS_BYTES) {
            unsound.reportOnceASecond();
            return;
        }
        int reported = stateIn(frame);
        stateOut.set(reported);
        highVoltageOut.set(reported == RUNNING ? 1 : 0);
        if (!isKnown(reported)) {
            unsound.reportOnceASecond();
            lost |= wanted && heard;
            return;
        }
        boolean opened = reported == STANDBY && state != STANDBY;
        if (wanted && !lost && opened && state == PRECHARGE) {
            prechargeGivenUp.report();
        } else if (wanted && !lost && opened && state == RUNNING && !context.isBlocked()) {
            openedUnasked.report();
        }
        lost |= wanted && heard && (opened || silence.isSilent());
        heard = true;
        state = reported;
        relay.onReport(state == STANDBY, state == RUNNING);
        silence.heard();
    }

    private static int stateIn(CanFrame frame) {
        return frame.getByte(6) >> 4;
    }

    private static boolean isKnown(int state) {
        return state >= STANDBY && state <= RUNNING;
    }

    private void step() {
        wanted = false;
        for (HighVoltageRequest request : requests) {
            wanted |= request.stands() && !context.isTripped();
        }
        lost = wanted && (lost || (heard && silence.isSilent()));
        unheededRequests = wanted && !lost && state == STANDBY && !silence.isSilent() ? unheededRequests + 1 : 0;
        if (unheededRequests == MOST_UNHEEDED) {
            refuses.report();
        }
        if (wanted && !lost && !silence.isSilent()) {
            if (state != RUNNING) {
                request(true);
            }
        } else if (relay.mayBeClosed(context.nowNs(), false)) {
            request(false);
        }
    }

    private void request(boolean close) {
        relay.onRequest(close);
        requestedNs = context.nowNs();
        send(close ? CLOSE : OPEN);
    }

    private void send(int bytes) {
        command.frame().data(2, bytes);
        command.send();
    }

    /**
     * Asks for the relay to open if it may be closed. The request is repeated only if the task has stopped sending it.
     */
    @Override
    public void safeState() {
        boolean due = !madeSafe || context.nowNs() - requestedNs > 2 * REPEAT_NS;
        if ((due && relay.mayBeClosed(context.nowNs(), !madeSafe)) || (!madeSafe && alwaysOpensAtTheEnd)) {
            request(false);
        }
        madeSafe = true;
    }

    @Override
    public void onWaitingFrame(CanFrame frame) {
        if (frame.dataLength() == STATUS_BYTES && isKnown(stateIn(frame))) {
            relayWhileWaiting.onReport(stateIn(frame) == STANDBY, false);
        }
    }

    @Override
    public void onWaitingTick() {
        long nowNs = context.nowNs();
        if (relayWhileWaiting.mayBeClosed(nowNs, context.isTripped())
                && (nowNs >= waitingRequestNs || context.isTripped())) {
            waitingRequestNs = nowNs + REPEAT_NS;
            send(OPEN);
        }
    }

    /** The BMS's own state, or 0 while it is silent. */
    @Override
    public int status() {
        return silence.isSilent() ? 0 : state;
    }
}
