package io.canticle.board;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.FrameListener;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.module.HostSettings;
import io.canticle.module.ModuleHost;
import io.canticle.module.VehicleModule;
import io.canticle.sync.SyncSettings;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A board with MCP2515 controllers, real or simulated. It opens them, gives their cyclic frames slots, and runs them on
 * the pinned thread. The controllers count from 0, and their buses are named {@code can0}, {@code can1} and so on.
 *
 * <p>It is a {@link ModuleHost} with the usual wiring done. For other ports or INT lines, build a host yourself.
 */
public final class CanBoard {
    record Part(int controller, VehicleModule module) {}

    final Duration tick;
    final int bitrate;
    final int crystalHz;
    final int controllers;

    /** Empty if it is simulated. */
    final List<String> devices;

    /** All the boards on its buses, with itself. */
    final List<CanBoard> network;

    final List<Part> parts = new ArrayList<>();
    Consumer<HostSettings> changes = _ -> {};
    int syncController;

    @Nullable
    SyncSettings sync;

    @Nullable
    OpenBoard opened;

    private CanBoard(
            Duration tick, int bitrate, int crystalHz, int controllers, List<String> devices, List<CanBoard> network) {
        if (controllers < 1) {
            throw new IllegalArgumentException("a board needs at least one controller");
        }
        BitTiming.of(crystalHz, bitrate);
        this.tick = tick;
        this.bitrate = bitrate;
        this.crystalHz = crystalHz;
        this.controllers = controllers;
        this.devices = devices;
        this.network = network;
    }

    /** With simulated chips, each on a bus that has one further node to acknowledge its frames. */
    public static CanBoard simulated(Duration tick, int bitrate, int controllers) {
        return new CanBoard(tick, bitrate, 16_000_000, controllers, List.of(), new ArrayList<>()).join();
    }

    /**
     * With a real chip on each of these devices, such as {@code /dev/spidev0.0}.
     *
     * @param crystalHz as printed on the metal can beside each chip; a wrong one disturbs the whole bus
     */
    public static CanBoard onSpi(Duration tick, int bitrate, int crystalHz, String... devices) {
        return new CanBoard(tick, bitrate, crystalHz, devices.length, List.of(devices), new ArrayList<>()).join();
    }

    /** A further simulated board on the same buses, with a crystal that is a little off. */
    public CanBoard another() {
        if (!devices.isEmpty()) {
            throw new IllegalStateException("only simulated boards run together; give each real one its own program");
        }
        return new CanBoard(tick, bitrate, crystalHz, controllers, devices, network).join();
    }

    private CanBoard join() {
        network.add(this);
        return this;
    }

    /** Sends a frame at a period of whole ticks, after {@code fill} has brought it up to date on the loop's thread. */
    @CanIgnoreReturnValue
    public CanBoard cyclic(int controller, Duration period, CanFrame frame, FrameListener fill) {
        CanFrame first = new CanFrame().copyFrom(frame);
        String name = String.format("0x%X", first.id());
        return add(controller, context -> context.bus().cyclic(period, name, first, fill));
    }

    /** Adds a module, whose {@code context.bus()} is this controller's. It can receive frames, and do all else. */
    @CanIgnoreReturnValue
    public CanBoard add(int controller, VehicleModule module) {
        parts.add(new Part(checked(controller), requireNonNull(module)));
        return this;
    }

    /**
     * Shares a time base with other boards on this controller's bus. A follower's tasks begin once it has locked. With
     * an address from 1 to 7, the board's slots on each bus lie in that address's eighth of the tick, as far as they
     * fit; 8 shares with 1, and so on. Boards that run together warn if their slots meet, if two are masters, or if two
     * send one id. A board by itself can only warn that its eighth of this bus is full.
     */
    @CanIgnoreReturnValue
    public CanBoard sync(int controller, SyncSettings settings) {
        syncController = checked(controller);
        sync = settings.renumberTicks();
        return this;
    }

    /** Changes the host's settings before it is built, as for its lines or its stall timeout. */
    @CanIgnoreReturnValue
    public CanBoard configure(Consumer<HostSettings> change) {
        changes = changes.andThen(change);
        return this;
    }

    private int checked(int controller) {
        if (controller < 0 || controller >= controllers) {
            throw new IllegalArgumentException(
                    "the controllers are 0 to " + (controllers - 1) + ", and there is no " + controller);
        }
        return controller;
    }

    /** As {@link #run(Duration, OutputStream)}, with no log. */
    public void run(Duration duration) {
        new BoardRun(network, null).run(duration);
    }

    /**
     * Runs the board, once, until the time is over or the JVM is told to end, and then sends its safe state. One board
     * runs in real time. Several all run together, in virtual time. Faults and lost frames are warnings on standard
     * error.
     *
     * @param log gets the frames in candump's format, in real time from another thread; it is not closed
     */
    public void run(Duration duration, OutputStream log) {
        new BoardRun(network, requireNonNull(log)).run(duration);
    }

    /** Once the run has begun: for the statistics, the values and the events. */
    public ModuleHost host() {
        return requireOpened().host;
    }

    /** Once the run has begun: for its counters. */
    public CanPort port(int controller) {
        return requireOpened().ports.get(checked(controller));
    }

    private OpenBoard requireOpened() {
        if (opened == null) {
            throw new IllegalStateException("the board has not run yet");
        }
        return opened;
    }
}
