package io.canticle.driver.mcp2515;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.can.PortException;
import io.canticle.can.PortSlots;
import io.canticle.can.PortState;
import io.canticle.can.QueuedPort;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.scheduler.Interrupt;
import io.canticle.scheduler.WaitingClock;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An MCP2515 as a {@link CanPort}: {@code Mcp2515Port.builder(spi, BitTiming.of(16_000_000, 500_000)).open(clock)}.
 *
 * <p>A poll makes one SPI transfer, or two if the first finds a frame, and never waits for the bus or the chip. A chip
 * that fails is set up again through the same short steps. Changes of mode and filters are requests too: they take
 * effect over the next polls, and {@link #isSettled()} says when.
 */
public final class Mcp2515Port extends QueuedPort {
    private static final long RETRY_NS = 10_000_000;

    /** A step's budget where the SPI device itself may be missing, so that its speed cannot be measured. */
    private static final long ABSENT_BUDGET_NS = 100_000;

    // The parts that the poller works with too.
    final Chip chip;
    final SetUp setUp;
    final Modes modes;
    final Receiver receiver;
    final Transmitter transmitter;
    final Health health;
    final StatusTimer statusTimer;

    private final WaitingClock waiter;
    private final SpiDevice spi;
    private final ChipImage image;
    private final Mcp2515Pins pins;
    private final InterruptPin interruptPin;
    private final Poller poller;
    private final long bitNs;
    private long pollBudgetNs;
    private volatile Mcp2515Fault lastFault = Mcp2515Fault.NONE;

    private Mcp2515Port(Mcp2515Settings settings, WaitingClock clock) {
        super(clock);
        waiter = clock;
        spi = settings.spi;
        modes = new Modes(settings.mode);
        interruptPin = new InterruptPin(settings.interruptLine);
        bitNs = settings.timing.bitNs();
        chip = new Chip(spi, clock);
        image = new ChipImage(settings.timing);
        setUp = new SetUp(chip, image);
        receiver = new Receiver(chip, this::deliver, () -> count(PortCounter.MALFORMED, 1));
        pins = new Mcp2515Pins(chip, image, settings.triggers, this::isRunning, this::sentByDevice);
        transmitter = new Transmitter(chip, queue, bitNs, pins.triggerMask());
        health = new Health(chip, bitNs);
        statusTimer = new StatusTimer(chip, receiver, transmitter, interruptPin, settings.pollIntervalNs);
        poller = new Poller(this, queue);
    }

    /** Begins the settings for the chip on this SPI device. Finish with {@link Mcp2515Settings#open}. */
    public static Mcp2515Settings builder(SpiDevice spi, BitTiming timing) {
        return new Mcp2515Settings(spi, timing);
    }

    static Mcp2515Port open(Mcp2515Settings settings, WaitingClock clock) {
        Mcp2515Port port = new Mcp2515Port(settings, clock);
        port.accept(settings.filter);
        port.restart(clock.nanoTime());
        while (!port.setUp.isDone() && !port.isFaulty()) {
            port.pause(port.setUp.step(clock.nanoTime()));
        }
        if (!port.isFaulty()) {
            port.pollBudgetNs =
                    settings.pollBudgetNs > 0 ? settings.pollBudgetNs : StepTimer.budgetNs(port.chip, clock);
        }
        if (port.isFaulty() && settings.mayBeAbsent) {
            port.beginAbsent();
            port.recover();
            port.pollBudgetNs = Math.max(StepTimer.budgetNs(new Chip(port.spi, clock), clock), ABSENT_BUDGET_NS);
            return port;
        }
        if (port.isFaulty()) {
            Mcp2515Fault fault = port.chip.fault();
            port.close();
            throw new PortException("no working MCP2515 on " + settings.spi.name() + ": " + fault.description());
        }
        port.resume();
        port.absorbStatus();
        return port;
    }

    @Override
    public long poll() {
        if (state() == PortState.CLOSED) {
            return IDLE;
        }
        long nowNs = beginPoll();
        if (isFaulty()) {
            return recover();
        }
        if (!setUp.isDone()) {
            long delayNs = setUp.step(nowNs);
            if (setUp.isDone()) {
                resume();
            }
            return isFaulty() ? recover() : delayNs;
        }
        absorbStatus();
        poller.serve(nowNs);
        absorbStatus();
        return isFaulty() ? recover() : poller.delayNs(clock.nanoTime());
    }

    /** Passes the status that the last transfer brought, if any, to every part of the driver. */
    void absorbStatus() {
        if (!chip.takeStatus()) {
            return;
        }
        receiver.onStatus(modes.isListening());
        transmitter.onStatus();
        pins.onStatus();
        if (poller.noteOverflow()) {
            count(PortCounter.OVERFLOWS, 1);
        }
        PortState busState = health.onStatus();
        if (modes.isAsleep() && (chip.flags() & Registers.WAKIF) != 0) {
            wake();
        }
        enter(modes.isAsleep() ? PortState.ASLEEP : busState);
        transmitter.hold(modes.changeWanted || busState == PortState.BUS_OFF);
        statusTimer.onStatus(modes.isAsleep(), pins.triggerMask() != 0 || busState == PortState.BUS_OFF);
    }

    @Override
    @Internal
    public @Nullable Interrupt interrupt() {
        return interruptPin.edges();
    }

    @Override
    @Internal
    public long sleepNs() {
        long nowNs = clock.nanoTime();
        return isRunning() && !queue.hasWaiting() && !poller.hasWork(nowNs)
                ? Math.min(statusTimer.sleepNs(nowNs), health.dueNs() - nowNs)
                : 0;
    }

    @Override
    @Internal
    public boolean keepsLoop() {
        return isRunning() && statusTimer.isTimingAnEnd(clock.nanoTime());
    }

    @Override
    @Internal
    public void receiveFirst() {
        poller.receiveFirst();
    }

    @Internal
    public long bitNs() {
        return bitNs;
    }

    /** Whether INT was high while a frame waited. The chip is then polled. Any thread may call it. */
    @Internal
    public boolean hasInterruptFailed() {
        return interruptPin.hasFailed();
    }

    @Override
    protected PortSlots.Device slotDevice() {
        return new ChipSlots(chip, transmitter, statusTimer, clock, this::isSettled, this::absorbStatus);
    }

    private void restart(long startNs) {
        setUp.fromReset(startNs);
        modes.aim(setUp, receiver);
    }

    private void resume() {
        transmitter.setOneShot(modes.control == Mcp2515Mode.ONE_SHOT.control);
        transmitter.hold(modes.changeWanted);
        statusTimer.restart(clock.nanoTime());
        health.restart(clock.nanoTime());
    }

    /** Resets the chip at once: even if its answers do not reach us, it might still send the frames that it holds. */
    private long recover() {
        boolean wasUp = state() != PortState.DOWN;
        lastFault = chip.fault();
        chip.forget();
        if (wasUp) {
            count(PortCounter.DEVICE_FAULTS, 1);
        }
        enter(PortState.DOWN);
        count(PortCounter.OVERFLOWS, receiver.forget());
        transmitter.forget();
        interruptPin.forgive();
        poller.forgetOverflow();
        long delayNs = wasUp ? 0 : RETRY_NS;
        restart(clock.nanoTime() + delayNs);
        return delayNs;
    }

    /** The chip has no timestamps, so it is polled back to back. */
    @Override
    public void watchClosely(long forNs) {
        statusTimer.watch(forNs > 0, clock.nanoTime() + forNs);
    }

    @Override
    public long pollBudgetNs() {
        return pollBudgetNs;
    }

    /** Sets the chip's filters as tightly as they go, and finishes the job in software. */
    @Override
    public void accept(IdFilter filter) {
        super.accept(filter);
        setAcceptance(Acceptance.covering(filter));
    }

    /** Sets the masks and filters by hand. The chip is off the bus, and receives nothing, for about 1 ms. */
    public void setAcceptance(Acceptance acceptance) {
        checkThread();
        image.setAcceptance(acceptance);
        modes.imageChanged = true;
        requestChange();
    }

    /** The masks and filters as the chip read them back when they were last set. Allocates. */
    public Acceptance acceptance() {
        return image.acceptanceReadBack();
    }

    /** Requests a change of mode. Pending frames were meant for the old mode, so they are cancelled. */
    public void setMode(Mcp2515Mode newMode) {
        checkThread();
        if (newMode != modes.wanted) {
            modes.wanted = requireNonNull(newMode);
            queue.cancelAll();
            requestChange();
        }
    }

    /** Cancels pending frames and puts the chip to sleep. If the bus wakes it, the frame that did so is lost. */
    public void sleep(boolean wakeOnBusTraffic) {
        checkThread();
        modes.sleepWanted = true;
        modes.wakeOnBus = wakeOnBusTraffic;
        queue.cancelAll();
        requestChange();
    }

    /** Returns the chip to the mode that it had before it slept. */
    public void wake() {
        checkThread();
        if (modes.sleepWanted) {
            modes.sleepWanted = false;
            requestChange();
        }
    }

    private void requestChange() {
        modes.changeWanted = true;
        transmitter.hold(true);
    }

    /** Whether the chip is up, with the mode and filters that were last asked for. */
    public boolean isSettled() {
        return isRunning() && !modes.changeWanted;
    }

    /**
     * Loads a frame into transmit buffer 0, 1 or 2 at once, with one SPI transfer and the default lifetime.
     *
     * @return false, with nothing queued or counted, if the buffer is busy or the frame would break the order
     */
    public boolean trySend(int buffer, CanFrame frame) {
        checkThread();
        Objects.checkIndex(buffer, Registers.TX_BUFFERS);
        return isSettled() && maySend() && transmitter.tryBuffer(buffer, frame, clock.nanoTime(), DEFAULT_LIFETIME_NS);
    }

    public Mcp2515Pins pins() {
        return pins;
    }

    /** The chip's transmit error counter (TEC), as read within the last 20 ms. Any thread may call it. */
    public int transmitErrors() {
        return health.transmitErrors();
    }

    /** The chip's receive error counter (REC), as read within the last 20 ms. Any thread may call it. */
    public int receiveErrors() {
        return health.receiveErrors();
    }

    /** The chip's last fault, or {@code NONE}. It is kept after the chip has recovered. Any thread may call it. */
    public Mcp2515Fault lastFault() {
        return lastFault;
    }

    @Override
    @Internal
    public String problem() {
        return lastFault == Mcp2515Fault.NONE ? "" : lastFault.description();
    }

    @Override
    protected boolean maySend() {
        return modes.maySend();
    }

    /** Lets a frame on the wire finish, so that no other node sees an error, and then resets the chip. */
    @Override
    protected void closeDevice() {
        long limitNs = clock.nanoTime() + 1000 * bitNs + RETRY_NS;
        while (isRunning() && !transmitter.isEmpty() && limitNs - clock.nanoTime() > 0) {
            pause(poll());
        }
        chip.command(Registers.RESET);
        chip.transfer();
        spi.close();
    }

    private void pause(long delayNs) {
        if (delayNs > 0) {
            waiter.sleepUntil(waiter.nanoTime() + delayNs);
        }
    }

    private boolean isRunning() {
        return setUp.isDone() && !isFaulty() && state() != PortState.CLOSED;
    }

    boolean isFaulty() {
        return chip.fault() != Mcp2515Fault.NONE;
    }
}
