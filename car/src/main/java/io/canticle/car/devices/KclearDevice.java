package io.canticle.car.devices;

import io.canticle.can.CanFrame;

/** A Kclear BMS. Precharge takes a second, and is given up if the request is not repeated. */
public final class KclearDevice extends BatteryDevice {
    private static final int STANDBY = 3;
    private static final int PRECHARGE = 4;
    private static final int RUNNING = 5;
    private static final int PRECHARGE_MS = 1000;
    private static final int REQUEST_LAPSES_MS = 200;
    private static final int STATUS_EVERY_MS = 50;

    private int state = STANDBY;
    private long requestedMs;
    private long prechargeBeganMs;

    public KclearDevice(DeviceWiring wiring) {
        super(wiring, 2);
    }

    @Override
    void onFrame(CanFrame received) {
        if (received.id() != 0x1801_F340 || received.dataLength() < 2) {
            return;
        }
        if ((received.data() & 0xFFFF) == 0x0101) {
            requestedMs = nowMs;
            prechargeBeganMs = state == STANDBY ? nowMs : prechargeBeganMs;
            state = Math.max(state, PRECHARGE);
        } else {
            state = STANDBY;
        }
    }

    @Override
    void step() {
        if (failing
                || physics.isShutDown()
                || physics.charge <= 0
                || (state == PRECHARGE && nowMs - requestedMs > REQUEST_LAPSES_MS)) {
            state = STANDBY;
        } else if (state == PRECHARGE && (welded || nowMs - prechargeBeganMs >= PRECHARGE_MS)) {
            state = RUNNING;
        }
        physics.switchBattery(state == RUNNING, welded);
        if (node.clock.isDue(STATUS_EVERY_MS, 5)) {
            frame.extended(0x1860_40F3).data(8, 0).setByte(6, 16 * (welded ? RUNNING : state));
            send();
        }
    }
}
