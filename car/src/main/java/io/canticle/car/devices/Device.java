package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongToDoubleFunction;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/** A simulated device on a bus. It shares no code with the module that talks to it. */
public abstract class Device {
    final Physics physics;
    final CanFrame frame = new CanFrame();
    boolean failing;
    long nowMs;

    /** Its own node. One that stands for several devices has more. */
    final Node node;

    private final List<Node> nodes = new ArrayList<>();
    private final DeviceWiring wiring;
    private final SimulatedBus bus;
    private boolean stepping;
    private LongHashSet leftOut = new LongHashSet();
    private boolean silent;
    private @Nullable AtomicBoolean supply;
    private boolean powered = true;

    /** What is wanted of its readings, by their keys, in place of what it would measure. */
    final Map<String, LongToDoubleFunction> wantedReadings = new HashMap<>();

    /** It can have this many frames waiting. */
    Device(DeviceWiring wiring, int buffers) {
        this.wiring = wiring;
        physics = wiring.physics();
        bus = wiring.bus();
        node = new Node(buffers);
        node.controller.onReceive(frame -> {
            if (powered && (!frame.isFd() || knowsFd())) {
                onFrame(frame);
            }
        });
    }

    boolean knowsFd() {
        return false;
    }

    /** A silent device sends nothing, but still receives and acts. */
    public final void setSilent(boolean quiet) {
        silent = quiet;
    }

    /** If it is on this bus, it no longer sends the frames of these ranks. */
    @SuppressWarnings("ReferenceEquality")
    public final void leaveOut(SimulatedBus wire, LongHashSet ranks) {
        leftOut = wire == bus ? ranks : leftOut;
    }

    /** The inverter and the charger report an error; the BMS opens its relay. */
    public final void setFailing(boolean fails) {
        failing = fails;
    }

    /** Advances by one millisecond, to {@code timeMs}. */
    public final void stepTo(long timeMs) {
        nowMs = timeMs;
        for (int i = 0; i < nodes.size(); i++) {
            nodes.get(i).clock.stepTo(timeMs);
        }
        if (supply != null && supply.get() != powered) {
            powered = !powered;
            onPower();
        }
        stepping = true;
        if (powered) {
            step();
        }
        stepping = false;
    }

    /** It is on only while this line is high. */
    public final void setSupply(AtomicBoolean line) {
        supply = line;
    }

    /** The function gives the reading by the time in nanoseconds, or NaN to leave it as it is measured. */
    public final void want(String reading, LongToDoubleFunction source) {
        wantedReadings.put(reading, source);
    }

    /** Called when its supply goes off, and when it comes on. */
    void onPower() {}

    abstract void onFrame(CanFrame received);

    /** Called for each millisecond. */
    abstract void step();

    /** Four signed numbers of 16 bits, each with its low byte first. */
    static long words(double first, double second, double third, double fourth) {
        return word(first) | (word(second) << 16) | (word(third) << 32) | (word(fourth) << 48);
    }

    private static long word(double number) {
        return Math.clamp(Math.round(number), Short.MIN_VALUE, Short.MAX_VALUE) & 0xFFFFL;
    }

    final void send() {
        node.send();
    }

    /** One controller on the bus, with its clock. */
    final class Node {
        final DeviceClock clock = wiring.clocks().get();

        private final SimulatedNode controller = new SimulatedNode(bus);
        private final int buffers;

        Node(int buffers) {
            this.buffers = buffers;
            nodes.add(this);
        }

        /** Sends the frame unless its buffers are full. A real controller has few, so no backlog builds up. */
        void send() {
            if (silent || controller.pending() >= buffers || leftOut.contains(frame.rank())) {
                return;
            }
            if (stepping) {
                controller.sendAt(frame, wiring.time().nanoTime() + clock.delayNs());
            } else {
                controller.send(frame);
            }
        }
    }
}
