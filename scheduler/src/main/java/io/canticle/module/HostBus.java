package io.canticle.module;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.Dispatch;
import io.canticle.can.FrameListener;
import io.canticle.can.FrameProbe;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.can.QueuedPort;
import io.canticle.driver.mcp2515.Mcp2515Port;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One bus as the host keeps it: who sends and who handles each id, and whether it is out. */
final class HostBus {
    /** What a tripped board sends cannot go stale, so it may wait for other code that is slow or stuck. */
    private static final long SAFE_LIFETIME_NS = 1_500_000_000;

    private static final long OUTAGE_OVER_NS = 1_000_000_000;

    final String name;
    final int index;
    final CanPort port;
    final List<Outbox> outboxes = new ArrayList<>();
    final List<Handler> handlers = new ArrayList<>();
    /** The keys of the frames that come only when they are asked for. */
    final Set<Long> replies = new HashSet<>();

    IdFilter filter;
    boolean hasSafeFrames;

    /** Null unless it carries torque. */
    @Nullable
    TorqueWatch torque;

    final HostParts board;
    private final Tap tap;
    private final @Nullable Interlock outage;

    /** In place of the interlock, on a bus that the car may drive without. */
    private final @Nullable Event harmlessOutage;

    private final Map<Long, String> senders = new HashMap<>();

    private final List<Workload.Frame> expected = new ArrayList<>();
    private final List<IdBlock> blocks = new ArrayList<>();
    private final CanFrame frame = new CanFrame();

    /** Each handler gets a fresh copy, so that none can change what the next one sees. */
    private final CanFrame copy = new CanFrame();

    private final @Nullable Event unasked;

    private Handler[] sorted = {};
    private long outages;
    private long outNs;
    private boolean out;

    HostBus(String name, CanPort port, IdFilter alsoAccepted, @Nullable Interlock outage, HostParts board) {
        this.name = name;
        this.index = board.buses.size();
        this.port = port;
        this.filter = alsoAccepted;
        this.outage = outage;
        harmlessOutage = outage != null || board.ownTicks != null
                ? null
                : board.events.define(name + ": bus-off, or the device is lost; this bus is not critical", true);
        this.board = board;
        this.tap = board.tap;
        unasked = port.dataBitrate() == 0
                ? null
                : board.events.define(name + ": ignored a CAN FD frame of an id that is handled only as classic", true);
    }

    /** The bit time if the port is an MCP2515, and otherwise 0. */
    long chipBitNs() {
        return port instanceof Mcp2515Port chip ? chip.bitNs() : 0;
    }

    static long key(int id, boolean extended) {
        return 2L * id + (extended ? 1 : 0);
    }

    /** Two senders of one id would destroy each other's frames. One module may send an id from several places. */
    void claim(int id, boolean extended, String owner) {
        String earlier = senders.putIfAbsent(key(id, extended), owner);
        if (earlier != null && !earlier.equals(owner)) {
            throw new IllegalArgumentException(
                    String.format("id 0x%X on bus %s is already sent by %s", id, name, earlier));
        }
    }

    void reserve(IdBlock block) {
        for (IdBlock other : blocks) {
            if (block.first < other.first + other.count && other.first < block.first + block.count) {
                throw block.owner.settings.error(
                        block.key, "keep this 0x%X or more from that of %s".formatted(block.count, other.owner.name));
            }
        }
        blocks.add(block);
    }

    /** One inverter's command must not be another's status. */
    void requireOwnTorqueIds(Settings blamed) {
        for (Outbox outbox : outboxes) {
            CanFrame command = outbox.frame();
            if (outbox.first
                    && expected.stream()
                            .anyMatch(other -> other.frame().rank() == command.rank() && other.periodNs() > 0)) {
                blamed.refuseUnsafe(
                        "kind",
                        String.format(command.isExtended() ? "id 0x%08X" : "id 0x%03X", command.id())
                                + " commands torque, and has another use; give each inverter its own ids");
            }
        }
    }

    void accept(int id, boolean extended) {
        filter = extended ? filter.extended(id) : filter.standard(id);
    }

    void requireFd() {
        if (port.dataBitrate() == 0) {
            throw new IllegalArgumentException("the bus " + name
                    + " is classic CAN; CAN FD needs a data_bitrate, and a port that is not an MCP2515");
        }
    }

    void handle(int id, boolean extended, boolean takesFd, HostedModule module, FrameListener listener) {
        accept(id, extended);
        module.hasHandler = true;
        String place = String.format(extended ? "%08X" : "%03X", id) + " on " + name;
        Callback callback = board.calls.define(module, Callback.HANDLER, module.name + "'s handler of " + place);
        handlers.add(new Handler(key(id, extended), takesFd, module, callback, listener));
    }

    /** A frame that several modules expect is on the bus once, at the shortest period that any of them knows. */
    void expect(String frameName, CanFrame longest, long periodNs) {
        for (int i = 0; i < expected.size(); i++) {
            Workload.Frame known = expected.get(i);
            if (known.name().equals(frameName)
                    && known.frame().rank() == longest.rank()
                    && known.frame().length() == longest.length()) {
                if (periodNs > 0 && (known.periodNs() == 0 || periodNs < known.periodNs())) {
                    expected.set(i, new Workload.Frame(name, frameName, known.frame(), periodNs, known.offset()));
                }
                return;
            }
        }
        expected.add(new Workload.Frame(
                name, frameName, new CanFrame().copyFrom(longest), periodNs, Workload.Frame.RECEIVED));
    }

    /** The frames that modules expect, and then every other handled id as a frame with no known rate. */
    List<Workload.Frame> expected() {
        Stream<Workload.Frame> undeclared = handlers.stream()
                .map(Handler::key)
                .distinct()
                .filter(key -> expected.stream()
                        .noneMatch(
                                known -> key(known.frame().id(), known.frame().isExtended()) == key))
                .map(this::longest)
                .map(unknown -> new Workload.Frame(name, "received", unknown, 0, Workload.Frame.RECEIVED));
        return Stream.concat(expected.stream(), undeclared).toList();
    }

    private CanFrame longest(long key) {
        CanFrame longest = new CanFrame().reset((int) (key / 2), key % 2 == 1);
        return handlers.stream().anyMatch(handler -> handler.key == key && handler.takesFd)
                ? longest.fd(CanFrame.MAX_FD_LENGTH, false)
                : longest.data(CanFrame.MAX_LENGTH, 0);
    }

    void finishSetUp() {
        sorted =
                handlers.stream().sorted(Comparator.comparingLong(Handler::key)).toArray(Handler[]::new);
        port.accept(filter);
        if (outboxes.stream().anyMatch(outbox -> outbox.first)) {
            torque = new TorqueWatch(this, board);
        }
    }

    /**
     * Before the modules start, ignores outages, and passes frames to {@code onWaitingFrame} instead of the handlers.
     */
    void dispatchWhileWaiting() {
        outages = countOutages();
        for (int waiting = port.available(); waiting > 0 && port.receive(frame); waiting--) {
            long key = key(frame.id(), frame.isExtended());
            HostedModule told = null;
            for (int i = firstHandler(key); i < sorted.length && sorted[i].key == key; i++) {
                if (!sorted[i].module.equals(told) && (sorted[i].takesFd || !frame.isFd())) {
                    told = sorted[i].module;
                    sorted[i].module.onWaitingFrame(copy.copyFrom(frame));
                }
            }
        }
    }

    /** An outage that began and ended between two ticks still counts, for one tick. */
    void checkState() {
        long count = countOutages();
        PortState state = port.state();
        boolean outNow =
                count != outages || state == PortState.BUS_OFF || state == PortState.DOWN || state == PortState.CLOSED;
        outages = count;
        if (outNow != out) {
            out = outNow;
            tap.onValue(Tap.BUS, index, out ? 1 : 0);
        }
        if (outage != null) {
            outage.set(out);
        }
        if (harmlessOutage != null) {
            showHarmlessOutage(harmlessOutage);
        }
        if (torque != null) {
            torque.check();
        }
    }

    /** A controller on a shorted bus recovers and fails again many times a second, which is all one outage. */
    private void showHarmlessOutage(Event report) {
        if (out && !report.standing) {
            report.report();
        }
        outNs = out ? board.time.nowNs : outNs;
        report.standing = out || (report.standing && board.time.nowNs - outNs < OUTAGE_OVER_NS);
    }

    private long countOutages() {
        return port.counters().get(PortCounter.BUS_OFFS) + port.counters().get(PortCounter.DEVICE_FAULTS);
    }

    /**
     * Passes received frames to their handlers. Adding {@code offsetNs} turns the port's timestamps into module time.
     */
    void dispatch(long offsetNs) {
        while (port.available() > 0 && port.receive(frame)) {
            long key = key(frame.id(), frame.isExtended());
            int first = firstHandler(key);
            frame.timestampNs(frame.timestampNs() + offsetNs);
            for (int i = first; i < sorted.length && sorted[i].key == key; i++) {
                if (i == first) {
                    tap.onFrame(Tap.RECEIVED, index, frame);
                }
                if (sorted[i].takesFd || !frame.isFd()) {
                    sorted[i].module.deliver(sorted[i].callback, sorted[i].listener, copy.copyFrom(frame));
                } else if (unasked != null) {
                    unasked.reportOnceASecond();
                }
            }
        }
    }

    private int firstHandler(long key) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle].key < key) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    void send(Outbox outbox) {
        CanFrame sent = outbox.frame();
        Dispatch how = outbox.how;
        board.calls.stayIfAbandoned();
        board.calls.owner.check("an outbox");
        if (board.started) {
            tap.onFrame(Tap.SENT, index, sent);
            outbox.unsent++;
        }
        long lifetimeNs = how.lifetimeNs;
        if (board.makingSafe) {
            putFirst(outbox);
            how.lifetimeNs = Math.max(lifetimeNs, SAFE_LIFETIME_NS);
        }
        if (port instanceof QueuedPort queued) {
            int sender = how.sender;
            if (!aim(outbox)) {
                how.sender = FrameProbe.NO_SENDER;
            }
            if (outbox.pacing == null || outbox.pacing.admits(sent, how, queued)) {
                queued.dispatch(sent, how);
            }
            how.sender = sender;
        } else if (how.cyclic) {
            port.sendCyclic(sent, how.lifetimeNs);
        } else {
            port.send(sent, how.lifetimeNs);
        }
        how.lifetimeNs = lifetimeNs;
    }

    /** At set-up. */
    Pacing pace(CanFrame frame) {
        if (!(port instanceof QueuedPort)) {
            throw new IllegalArgumentException(
                    "a least gap and a counter in sequence need a built-in port, or CanPort.of");
        }
        Pacing pacing = new Pacing(frame.rank(), board);
        port.onSent(pacing);
        return pacing;
    }

    /** From now on its id leaves before all others, from whichever outbox. */
    private void putFirst(Outbox safe) {
        boolean first = !safe.how.safeState;
        for (int i = 0; first && i < outboxes.size(); i++) {
            Outbox other = outboxes.get(i);
            other.how.safeState |= other.hasIdOf(safe);
        }
        // Later frames only repeat the safe state, and can wait for the end of their tick.
        hasSafeFrames |= first;
        board.safeFramesWait |= first;
    }

    /** Gives the port a step if the first frames of the safe state are waiting, and returns whether they still are. */
    boolean serveSafeFrames() {
        try {
            if (hasSafeFrames) {
                port.poll();
                hasSafeFrames = port.backlog() > 0;
            }
        } catch (Throwable e) {
            // The port has counted its fault, and the scheduler reports it if its next step throws too.
            hasSafeFrames = false;
        }
        return hasSafeFrames;
    }

    /**
     * Decides when a frame leaves, and returns whether it is its task's cyclic one. Only that has a slot: not a second
     * frame of the same run, nor one from a handler. The safe state leaves at once, and so does torque with no slot.
     */
    private boolean aim(Outbox outbox) {
        Dispatch how = outbox.how;
        ModuleTask task = outbox.task;
        boolean safeState = board.tripped || !board.started;
        how.when = safeState || outbox.first ? Dispatch.When.AT_ONCE : Dispatch.When.IN_A_GAP;
        if (safeState || task == null || !task.equals(board.running) || outbox.sentInRun == task.runs) {
            return false;
        }
        how.runsLeftOut += task.runs - outbox.sentInRun - 1;
        outbox.sentInRun = task.runs;
        TickTime time = board.time;
        how.madeNs = outbox.first && time.torqueReadNs != TickTime.NO_READING ? time.torqueReadNs : time.inputsReadNs;
        how.offers++;
        how.when = Dispatch.When.AT_ONCE;
        if (board.slots != null && outbox.slot != null && outbox.slot.phaseNs() < how.lifetimeNs) {
            board.slots.aim(how, task, outbox.slot);
        }
        return true;
    }

    record IdBlock(HostedModule owner, String key, int first, int count) {}

    record Handler(long key, boolean takesFd, HostedModule module, Callback callback, FrameListener listener) {}
}
