package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import java.time.Duration;
import java.util.Arrays;

/** What the frames to and from one inverter have said, as the inverter's manual or its DBC reads them. */
public abstract class InverterFrames {
    public static final long NEVER = -1_000_000;

    /** Each motor's last command, in % of its full torque. Forward is positive. */
    public final double[] percent;

    public final long[] commandedMs;
    public final int periodMs;

    /** Of each motor, or 0 if it is not known. */
    public double fullNm;

    /** For how long the inverter may be silent. 0 if its reports cannot be read. */
    public int timeoutMs;

    /** For how long a command stands. */
    public int commandTimeoutMs;

    public boolean hasEnable = true;

    /** Whether its command timeout is a setting that the board can read back. */
    public boolean storesTimeout;

    /** Set by any command of torque or "enable". The reader clears it. */
    public boolean askedToPull;

    public boolean disabled;
    public boolean errors;

    /** When it last reported the right command timeout, if that was its last word on it. */
    public long confirmedMs = NEVER;

    InverterFrames(int motors, int periodMs) {
        percent = new double[motors];
        commandedMs = new long[motors];
        Arrays.fill(commandedMs, NEVER);
        this.periodMs = periodMs;
    }

    InverterFrames(int motors, Settings settings) {
        this(motors, millis(settings, "period", "10 ms"));
        timeoutMs = millis(settings, "timeout", "100 ms");
    }

    /** Any frame on the inverter's bus. */
    public abstract void onWire(CanFrame frame, long nowMs);

    /** A frame that has reached the board. Returns whether it is a sign of the inverter's life. */
    public abstract boolean hear(CanFrame frame, long nowMs);

    /** A board that starts knows nothing of what came before. */
    public void forget() {
        errors = false;
        confirmedMs = NEVER;
    }

    final void command(int motor, double commanded, long nowMs) {
        percent[motor] = commanded;
        commandedMs[motor] = nowMs;
        askedToPull |= commanded != 0;
    }

    final void enable(boolean on) {
        askedToPull |= on;
        disabled = !on;
    }

    /** A duration, rounded up to whole milliseconds. */
    public static int millis(Settings settings, String key, String standard) {
        return millis(settings.duration(key, standard, "0 s", "1 h"));
    }

    public static int millis(Duration time) {
        return (int) Math.ceilDiv(time.toNanos(), 1_000_000);
    }

    static boolean is(CanFrame frame, int standardId, int leastBytes) {
        return frame.id() == standardId && !frame.isExtended() && frame.dataLength() >= leastBytes;
    }

    /** Signed, with its low byte first. */
    static int word(CanFrame frame, int at) {
        return (short) (frame.getByte(at) + 256 * frame.getByte(at + 1));
    }
}
