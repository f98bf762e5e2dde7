package io.canticle.vcu.check;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ModuleConfig;
import io.canticle.module.Event;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Playback;
import io.canticle.module.Tap;
import io.canticle.service.Request;
import io.canticle.sim.VirtualClock;
import io.canticle.vcu.check.ExpectedMessage.Complaint;
import io.canticle.vcu.record.ReplayHardware;
import io.canticle.vcu.support.LoggedFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;

/**
 * A board's real modules with nothing around them but a log. What they send goes nowhere.
 *
 * <p>Each silence that a handler ends, value that it sets and fault that it reports is put down to its frame. So a
 * module's timeouts and checks are learned from what it does, whoever wrote it.
 */
final class ListeningBoard implements AutoCloseable {
    final Board board;
    final ModuleHost host;
    final List<CheckedBus> buses;
    final List<ExpectedMessage> messages = new ArrayList<>();
    /** For each module that has a handler. */
    final Map<HostedModule, List<Renewals>> renewals = new LinkedHashMap<>();

    private final VirtualClock clock = new VirtualClock();
    private final Playback playback;
    private final long tickNs;
    /** Only the user's own modules run their tasks. The built-in ones read their frames in their handlers. */
    private final List<HostedModule> withTasks;

    /** The faults that any handler has reported. Most later reports are only counted, so their counts are watched. */
    private final List<Event> faults = new ArrayList<>();

    private long[] faultCounts = {};
    private boolean handling;
    private long nowNs;
    private long tasksRanNs;

    ListeningBoard(BoardConfig config) {
        tickNs = config.tick.toNanos();
        buses = config.buses.stream().map(CheckedBus::new).toList();
        board = new Board(config, new ReplayHardware(config, clock), Tap.NONE);
        board.switchOn();
        host = board.boot().host();
        host.onEvent((event, _, _) -> {
            if (handling && event.isFault() && !faults.contains(event)) {
                faults.add(event);
                faultCounts = Arrays.copyOf(faultCounts, faults.size());
            }
        });
        playback = host.playback();
        buses.forEach(this::learn);
        withTasks = renewals.keySet().stream()
                .filter(module -> config.isOwnModule(module.name()))
                .toList();
    }

    private void learn(CheckedBus bus) {
        Map<Long, List<Workload.Frame>> others = new TreeMap<>();
        for (Workload.Frame frame : host.workload().frames()) {
            if (frame.bus().equals(bus.name) && frame.isOwn()) {
                bus.sent.add(LoggedId.key(frame.frame()));
            } else if (frame.bus().equals(bus.name)) {
                List<Workload.Frame> meanings =
                        others.computeIfAbsent(LoggedId.key(frame.frame()), _ -> new ArrayList<>());
                meanings.removeIf(earlier -> earlier.name().equals(frame.name()));
                meanings.add(frame);
            }
        }
        others.forEach((key, meanings) -> {
            List<Playback.Receiver> receivers =
                    playback.receivers(buses.indexOf(bus), meanings.getFirst().frame());
            bus.expected.put(
                    key,
                    receivers.stream().map(one -> listen(bus, meanings, one)).toList());
        });
        BoardConfig config = board.config;
        if (config.sync != null && config.sync.master() && config.sync.bus().equals(bus.name)) {
            bus.sent.add(LoggedFrame.key(config.sync.id(), false));
        }
        if (config.service != null && config.service.bus().equals(bus.name)) {
            bus.sent.add(LoggedFrame.key(Request.ID + config.service.address(), true));
        }
    }

    private ObjLongConsumer<CanFrame> listen(CheckedBus bus, List<Workload.Frame> meanings, Playback.Receiver to) {
        HostedModule module = to.module();
        ModuleConfig config = board.config.modules.get(host.modules().indexOf(module));
        ExpectedMessage message = new ExpectedMessage(bus, config, to, meanings);
        messages.add(message);
        List<Renewals> own = renewals.computeIfAbsent(
                module,
                _ -> playback.timeouts(module).stream()
                        .map(timeout -> new Renewals(timeout, tickNs))
                        .toList());
        return (frame, logNs) -> {
            // Each call has a time of its own, so that what it renews can be told from what the call before did.
            playback.advanceTo(++nowNs);
            handle(message, to, frame, logNs);
            for (int i = 0; i < own.size(); i++) {
                // A value that lasts only a tick is kept fresh by a task, and says nothing of the frames' pace.
                if (own.get(i).look(logNs) && own.get(i).timeout.nanos() > tickNs) {
                    message.renewed.add(own.get(i));
                }
            }
        };
    }

    private void handle(ExpectedMessage message, Playback.Receiver receiver, CanFrame frame, long logNs) {
        for (int i = 0; i < faultCounts.length; i++) {
            faultCounts[i] = faults.get(i).count();
        }
        handling = true;
        receiver.listener().onFrame(frame);
        handling = false;
        message.handled++;
        for (int i = 0; i < faultCounts.length; i++) {
            Event fault = faults.get(i);
            if (fault.count() > faultCounts[i]) {
                message.complaints.computeIfAbsent(fault, _ -> new Complaint(frame, logNs, fault.isStanding()))
                        .frames++;
            } else if (fault.isStanding() && message.complaints.containsKey(fault)) {
                message.complaints.get(fault).frames++;
            }
        }
    }

    /** Lets time pass before the frame that the log has at {@code logNs}. */
    void advance(long byNs, long logNs) {
        nowNs += byNs;
        if (!withTasks.isEmpty() && nowNs / tickNs > tasksRanNs / tickNs) {
            playback.advanceTo(++nowNs);
            clock.sleepUntil(nowNs);
            for (HostedModule module : withTasks) {
                playback.runTasks(module, tasksRanNs);
                renewals.getOrDefault(module, List.of())
                        .forEach(one -> one.setByTask |= one.look(logNs) && !one.isSilence());
            }
            tasksRanNs = nowNs;
        }
    }

    List<ExpectedMessage> messagesOf(String module) {
        return messages.stream()
                .filter(message -> message.module.name().equals(module))
                .toList();
    }

    Stream<Renewals> allRenewals() {
        return renewals.values().stream().flatMap(List::stream);
    }

    @Override
    public void close() {
        board.close();
    }
}
