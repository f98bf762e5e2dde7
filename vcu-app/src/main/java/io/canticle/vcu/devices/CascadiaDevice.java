package io.canticle.vcu.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/**
 * A Cascadia inverter. It locks out after a restart, a fault or a change of direction, checks the rolling counter, and
 * has a fault at power-up for want of high voltage. As from the factory, it takes no notice of the enable line.
 */
public final class CascadiaDevice extends InverterDevice implements StoredTimeout {
    private static final long BUS_LOW_AT_POWER_UP = 1L << 21;
    private static final long TOO_HOT = 1L << 35;
    private static final long UNDER_VOLTAGE = 1L << 42;
    private static final long COMMAND_LOST = 1L << 43;
    private static final int FACTORY_TIMEOUT = 333;

    // Each wrong count adds to a sum, and each right one takes 1 from it.
    private static final int WRONG_COUNT = 5;
    private static final int MOST_WRONG = 20;

    private final int baseId;
    private final double fullTenthsNm;
    private final boolean mountedBackwards;
    private final int ownTimeout;
    private boolean writeProtected;
    private int timeout;
    private long faults;
    private boolean lockedOut;
    private boolean enabled;
    private boolean forward;
    private int tenthsNm;
    private int nextCount;
    private int wrongCounts;
    private long heardMs;

    public CascadiaDevice(DeviceWiring wiring) {
        super(wiring, 16);
        Settings settings = wiring.settings();
        baseId = settings.integer("base_id", 0x0A0, 0, CanFrame.MAX_STANDARD_ID);
        fullTenthsNm = 10 * settings.quantity("max_torque", null, "Nm", 1, 3000);
        mountedBackwards = settings.flag("reversed", false);
        ownTimeout = (int) settings.duration("command_timeout", "100 ms", "30 ms", "500 ms")
                        .toMillis()
                / 3;
        reset();
    }

    @Override
    public void reset() {
        timeout = writeProtected ? FACTORY_TIMEOUT : ownTimeout;
        faults = physics.highVoltage ? 0 : BUS_LOW_AT_POWER_UP;
        lockedOut = true;
        enabled = false;
        nextCount = 0;
        wrongCounts = 0;
        heardMs = nowMs;
    }

    @Override
    public void setWriteProtected(boolean protect) {
        writeProtected = protect;
        timeout = protect ? timeout : ownTimeout;
    }

    @Override
    void onFrame(CanFrame received) {
        if (received.isExtended() || received.dataLength() != 8) {
            return;
        }
        if (received.id() == baseId + 32) {
            onCommand(received);
        } else if (received.id() == baseId + 33) {
            onParameter(received.getByte(0) + 256 * received.getByte(1), received.getByte(2) == 1);
        }
    }

    private void onCommand(CanFrame command) {
        heardMs = nowMs;
        int count = command.getByte(5) / 16;
        wrongCounts =
                count == nextCount ? Math.max(wrongCounts - 1, 0) : Math.min(wrongCounts + WRONG_COUNT, MOST_WRONG);
        nextCount = (count + 1) % 16;
        boolean enable = command.getByte(5) % 2 == 1;
        boolean nowForward = command.getByte(4) % 2 == 1;
        lockedOut = enable && (lockedOut || (enabled && nowForward != forward));
        enabled = enable && !lockedOut && faults == 0;
        forward = nowForward;
        tenthsNm = (short) (command.getByte(0) + 256 * command.getByte(1));
    }

    private void onParameter(int address, boolean write) {
        if (address == 20 && write) {
            faults = 0;
            wrongCounts = 0;
        }
        boolean known = address == 20 || address == 146 || address == 172;
        sendWords(
                34,
                known ? address : 0,
                address == 20 && write ? 1 : 0,
                address == 146 ? 1 : address == 172 ? timeout : 0,
                0);
    }

    @Override
    void step() {
        faults |= (nowMs - heardMs > 3L * timeout || wrongCounts >= MOST_WRONG ? COMMAND_LOST : 0)
                | (enabled && !physics.highVoltage ? UNDER_VOLTAGE : 0)
                | (failing ? TOO_HOT : 0);
        lockedOut |= enabled && faults != 0;
        enabled &= faults == 0;
        double rpm = mountedBackwards ? -physics.rpm : physics.rpm;
        // As in real logs, its frames come in one burst, the highest id first.
        if (node.clock.isDue(10, 6)) {
            frame.standard(baseId + 11).data(8, faults);
            send();
            sendStates();
            sendWords(7, 10 * physics.busVolts, 0, 0, 0);
            sendWords(6, 0, 0, 0, physics.highVoltage ? 10 * watts() / physics.busVolts : 0);
            sendWords(5, 0, rpm, 0, 0);
        }
        if (node.clock.isDue(100, 6)) {
            sendWords(2, 0, 0, 550, 0);
            sendWords(0, 410, 425, 400, 380);
        }
    }

    private void sendStates() {
        frame.standard(baseId + 10)
                .data(8, 0)
                .setByte(0, faults != 0 ? 7 : enabled ? 6 : 4)
                .setByte(5, 16 * nextCount)
                .setByte(6, (enabled ? 1 : 0) + (lockedOut ? 128 : 0))
                .setByte(7, enabled && forward ? 1 : 0);
        send();
    }

    private void sendWords(int offset, double first, double second, double third, double fourth) {
        frame.standard(baseId + offset).data(8, words(first, second, third, fourth));
        send();
    }

    @Override
    public double torque() {
        double share = enabled && physics.highVoltage
                ? (forward == mountedBackwards ? -tenthsNm : tenthsNm) / fullTenthsNm
                : 0;
        return share > 0 && physics.rpm >= Physics.TOP_RPM ? 0 : share;
    }

    @Override
    public double watts() {
        return wattsAt(torque() * fullTenthsNm / 10 * physics.rpm * Math.TAU / 60, torque());
    }
}
