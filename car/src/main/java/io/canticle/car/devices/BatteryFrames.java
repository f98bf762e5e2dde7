package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/** What the frames to and from a BMS have said. */
public abstract class BatteryFrames {
    public enum Relay {
        UNKNOWN,
        OPEN,
        PRECHARGING,
        CLOSED
    }

    public enum Request {
        NONE,
        CLOSE,
        /** A request to open that also shuts the BMS down. */
        SHUT_DOWN
    }

    public final int timeoutMs;
    public int requestPeriodMs = 50;
    public boolean takesRequests = true;

    /** Whether the frames alone say that high voltage is on. If not, the board may wait for a voltage or a line too. */
    public boolean saysAll = true;

    public Relay relay = Relay.UNKNOWN;
    public boolean fault;

    BatteryFrames(Settings settings) {
        timeoutMs = InverterFrames.millis(settings, "timeout", "300 ms");
    }

    /** Any frame on the BMS's bus. */
    public abstract Request onWire(CanFrame frame);

    /** A frame that has reached the board. Returns whether it is a sign of the BMS's life. */
    public abstract boolean hear(CanFrame frame, long nowMs);

    /** A board that starts knows nothing of what came before. */
    public void forget() {
        relay = Relay.UNKNOWN;
        fault = false;
    }
}
