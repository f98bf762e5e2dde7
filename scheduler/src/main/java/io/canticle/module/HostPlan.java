package io.canticle.module;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Reception;
import io.canticle.analysis.Slot;
import io.canticle.analysis.SlotBus;
import io.canticle.analysis.SlotPlanner;
import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.Dispatch;
import io.canticle.can.QueuedPort;
import io.canticle.scheduler.Scheduler;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A host's tasks and frames once they are set up, and the slots that follow from them. */
final class HostPlan {
    final Workload workload;
    final Set<Workload.Frame> first = new HashSet<>();
    final Map<Integer, Dispatch> dispatches = new HashMap<>();
    final Map<Workload.Frame, Slot> slots;

    /** The buses whose chips get bursts, the most endangered first. */
    final List<String> bursty;

    /** Gives the outboxes their slots, and the scheduler the work of keeping them. */
    HostPlan(HostParts board, Scheduler scheduler, long inputsBudgetNs, List<SlotBus> wanted) {
        long tickNs = board.time.periodNs;
        List<Workload.Task> tasks = new ArrayList<>(List.of(new Workload.Task("", "inputs", 1, 0, inputsBudgetNs)));
        board.tasks.forEach(task -> tasks.add(
                new Workload.Task(task.bus.name, task.name, task.interval, task.offset, task.callback.budgetNs)));
        List<Workload.Frame> frames = new ArrayList<>();
        Map<ModuleTask, Integer> taskOrder = new HashMap<>();
        board.tasks.forEach(task -> taskOrder.put(task, taskOrder.size()));
        Map<Workload.Frame, SlotPlanner.Need> needs = new HashMap<>();
        Map<String, HostBus> capable = new HashMap<>();
        for (HostBus bus : board.buses) {
            for (Outbox outbox : bus.outboxes) {
                ModuleTask task = outbox.task;
                outbox.how.sender = frames.size();
                dispatches.put(frames.size(), outbox.how);
                frames.add(new Workload.Frame(
                        bus.name,
                        outbox.name(),
                        new CanFrame().copyFrom(outbox.frame()),
                        task == null ? 0 : task.interval * tickNs,
                        task == null ? Workload.Frame.ANY_TIME : task.offset));
                if (outbox.first) {
                    first.add(frames.getLast());
                }
                if (task != null) {
                    needs.put(
                            frames.getLast(),
                            new SlotPlanner.Need(outbox.first, outbox.how.lifetimeNs, taskOrder.getOrDefault(task, 0)));
                }
            }
            frames.addAll(bus.expected());
            if (bus.port instanceof QueuedPort port && port.canKeepSlots()) {
                capable.put(bus.name, bus);
            }
        }
        workload = new Workload(tickNs, tasks, frames);
        Map<String, HostBus> chips = board.buses.stream()
                .filter(bus -> bus.chipBitNs() > 0)
                .collect(Collectors.toMap(bus -> bus.name, bus -> bus));
        bursty = Reception.bursty(
                workload, chips.values().stream().collect(Collectors.toMap(bus -> bus.name, HostBus::chipBitNs)));
        bursty.forEach(bus -> scheduler.background().expectBursts(requireNonNull(chips.get(bus)).port));
        List<SlotBus> buses =
                wanted.stream().filter(bus -> capable.containsKey(bus.name())).toList();
        slots = buses.isEmpty() ? Map.of() : SlotPlanner.plan(workload, buses, needs, bursty);
        if (!slots.isEmpty()) {
            SlotSender sender = new SlotSender(scheduler, tickNs);
            for (SlotBus described : buses) {
                HostBus bus = requireNonNull(capable.get(described.name()));
                bus.outboxes.forEach(outbox -> outbox.slot = slots.get(frames.get(outbox.how.sender)));
                sender.add(described, (QueuedPort) bus.port, bus.outboxes);
            }
            board.slots = sender;
            scheduler.background().setTimedWork(sender);
        }
    }
}
