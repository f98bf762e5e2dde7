package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/**
 * A Cascadia inverter. It is on before the board, and so has latched "CAN command lost". It locks out after a restart,
 * a fault or a change of direction, and checks the rolling counter. As from the factory, it takes no notice of the
 * enable line.
 */
public final class CascadiaDevice extends InverterDevice implements StoredTimeout, RecyclesPower {
    private static final long TOO_HOT = 1L << 35;
    private static final long UNDER_VOLTAGE = 1L << 42;
    private static final long COMMAND_LOST = 1L << 43;
    private static final int FACTORY_TIMEOUT = 333;

    // Each wrong count adds to a sum, and each right one takes 1 from it.
    private static final int WRONG_COUNT = 5;
    private static final int MOST_WRONG = 20;

    private static final int START = 0;
    private static final int PRECHARGING = 2;
    private static final int PRECHARGED = 3;
    private static final int WAIT = 4;
    private static final int READY = 5;
    private static final int RUNNING = 6;
    private static final int FAULT = 7;
    private static final int RECYCLE_POWER = 15;

    /** The time in each state before {@link #WAIT} is the model's own. The other two are the longest in real logs. */
    private static final int PASSES_IN_MS = 15;

    private static final int UNLOCKS_IN_MS = 200;
    private static final int RUNS_IN_MS = 90;

    private final int baseId;
    private final double fullTenthsNm;
    private final boolean mountedBackwards;
    private final int ownTimeout;
    private final long statusEveryMs;

    private boolean writeProtected;
    private int storedTimeout;

    /** What was stored at power-up. */
    private int timeout;

    private int state;
    private long enteredMs;
    private long faults;
    private boolean lockedOut;
    private boolean forward;
    private int tenthsNm;
    private int nextCount;
    private int wrongCounts;
    private long heardMs;

    public CascadiaDevice(DeviceWiring wiring) {
        super(wiring, 16, 1);
        Settings settings = wiring.settings();
        baseId = settings.integer("base_id", 0x0A0, 0, CanFrame.MAX_STANDARD_ID);
        fullTenthsNm = 10 * settings.quantity("max_torque", null, "Nm", 1, 3000);
        mountedBackwards = settings.flag("reversed", false);
        ownTimeout = (int) settings.duration("command_timeout", "100 ms", "30 ms", "500 ms")
                        .toMillis()
                / 3;
        statusEveryMs =
                settings.duration("status_period", "10 ms", "3 ms", "150 ms").toMillis();
        reset();
        faults = COMMAND_LOST;
    }

    @Override
    public void reset() {
        storedTimeout = writeProtected || hasFactorySettings ? FACTORY_TIMEOUT : ownTimeout;
        timeout = storedTimeout;
        faults = 0;
        lockedOut = true;
        enter(START);
        nextCount = 0;
        wrongCounts = 0;
        heardMs = nowMs;
    }

    @Override
    public void setWriteProtected(boolean protect) {
        writeProtected = protect;
        storedTimeout = protect || hasFactorySettings ? storedTimeout : ownTimeout;
    }

    /** It has the factory's timeout at once. The right one is then stored, and waits for a restart. */
    @Override
    public void setFactorySettings(boolean fromTheFactory) {
        super.setFactorySettings(fromTheFactory);
        storedTimeout = fromTheFactory ? FACTORY_TIMEOUT : ownTimeout;
        timeout = fromTheFactory ? FACTORY_TIMEOUT : timeout;
    }

    @Override
    public void askForPowerCycle() {
        enter(RECYCLE_POWER);
    }

    private void enter(int next) {
        state = next;
        enteredMs = nowMs;
        lockedOut |= next < WAIT || next > RUNNING;
    }

    private boolean isEnabled() {
        return state == READY || state == RUNNING;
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
        lockedOut |= enable && isEnabled() && nowForward != forward;
        lockedOut &= enable || state != WAIT || nowMs - enteredMs < UNLOCKS_IN_MS;
        if (isEnabled() && (!enable || lockedOut)) {
            enter(WAIT);
        } else if (state == WAIT && enable && !lockedOut) {
            enter(READY);
        }
        forward = nowForward;
        tenthsNm = (short) (command.getByte(0) + 256 * command.getByte(1));
    }

    private void onParameter(int address, boolean write) {
        if (address == 20 && write && state == FAULT) {
            faults = 0;
            wrongCounts = 0;
            enter(START);
        }
        boolean known = address == 20 || address == 146 || address == 172;
        sendWords(
                34,
                known ? address : 0,
                address == 20 && write ? 1 : 0,
                address == 146 ? 1 : address == 172 ? storedTimeout : 0,
                0);
    }

    @Override
    void step() {
        faults |= (nowMs - heardMs > 3L * timeout || wrongCounts >= MOST_WRONG ? COMMAND_LOST : 0)
                | (isEnabled() && !physics.highVoltage ? UNDER_VOLTAGE : 0)
                | (failing ? TOO_HOT : 0);
        advance();
        double rpm = mountedBackwards ? -wheels[0].rpm() : wheels[0].rpm();
        // As in real logs, its frames come in one burst, the highest id first.
        if (node.clock.isDue(statusEveryMs, 6)) {
            frame.standard(baseId + 11).data(8, faults);
            send();
            sendStates();
        }
        if (node.clock.isDue(10, 6)) {
            sendWords(7, 10 * physics.busVolts, 0, 0, 0);
            sendWords(6, 0, 0, 0, physics.highVoltage ? 10 * watts() / physics.busVolts : 0);
            sendWords(5, 0, rpm, 0, 0);
        }
        if (node.clock.isDue(100, 6)) {
            sendWords(2, 0, 0, 550, 0);
            sendWords(0, 410, 425, 400, 380);
        }
    }

    /** It waits for high voltage on its way up, but does not go back when that is lost. */
    private void advance() {
        long inStateMs = nowMs - enteredMs;
        if (faults != 0 && state < FAULT) {
            enter(FAULT);
        } else if (state <= PRECHARGED && inStateMs >= PASSES_IN_MS && (state != PRECHARGING || physics.highVoltage)) {
            enter(state + 1);
        } else if (state == READY && inStateMs >= RUNS_IN_MS) {
            enter(RUNNING);
        }
    }

    private void sendStates() {
        frame.standard(baseId + 10)
                .data(8, 0)
                .setByte(0, state)
                .setByte(5, 16 * nextCount)
                .setByte(6, (isEnabled() ? 1 : 0) + (lockedOut ? 128 : 0))
                .setByte(7, isEnabled() && forward ? 1 : 0);
        send();
    }

    private void sendWords(int offset, double first, double second, double third, double fourth) {
        frame.standard(baseId + offset).data(8, words(first, second, third, fourth));
        send();
    }

    @Override
    public double torque() {
        double share = state == RUNNING && physics.highVoltage
                ? (forward == mountedBackwards ? -tenthsNm : tenthsNm) / fullTenthsNm
                : 0;
        return share > 0 && wheels[0].rpm() >= Physics.TOP_RPM ? 0 : share;
    }

    @Override
    public double watts() {
        return wattsAt(torque() * fullTenthsNm / 10 * wheels[0].rpm() * Math.TAU / 60, torque());
    }
}
