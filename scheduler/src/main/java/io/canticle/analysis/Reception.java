package io.canticle.analysis;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.scheduler.Background;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Whether a board's MCP2515s can overflow. The package comment gives the reasoning.
 *
 * <p>Other nodes have clocks of their own, so sooner or later their frames come back to back, just as the loop is busy
 * with a tick or a slot. A chip holds two, so each frame must have been read when the next but one ends.
 */
@Internal
public final class Reception {
    private static final int FRAMES_FOLLOWED = 40;

    /** At least every second slot of a bus begins with the time to load its frame. This is half of that. */
    private static final long BETWEEN_SLOTS_NS = 35_000;

    /** A chip gets bursts if its third frame can end this soon after the first, not counting the tick's tasks. */
    private static final long BURST_NS = 700_000;

    private static final double BUSY_LOAD = 0.5;

    /** A budget up to this is an allowance that nobody has measured. A quarter of it is taken to be used. */
    private static final long DEFAULT_BUDGET_NS = 20_000;

    /** So is this part of the host's own task. The rest is the converter's time. */
    private static final long HANDLERS_BUDGET_NS = 30_000;

    /**
     * One MCP2515.
     *
     * @param stores whether a frame passes the chip's own filters, which let more through than is wanted
     * @param hasSlot whether another board sends it in a slot, which keeps it apart from the frame before
     */
    public record Chip(
            String bus,
            long bitNs,
            SpiCosts spi,
            boolean hasInterrupt,
            Predicate<CanFrame> stores,
            Predicate<CanFrame> hasSlot) {}

    /**
     * One chip's worst burst.
     *
     * @param spareNs how much later its frames could be read with none lost; negative if it will overflow
     * @param longestTickNs the time from a tick's ideal start to its end that it can bear; 0 if no tick is short enough
     * @param likelyTickNs what the heaviest tick is taken to use of its budgets
     * @param readingsNs the part of that which goes to reading analog channels
     * @param strays how many of its frames only pass the chip's filters, and are not wanted
     */
    public record Margin(long spareNs, long longestTickNs, long likelyTickNs, long readingsNs, long strays) {
        public boolean overflows() {
            return spareNs < 0;
        }
    }

    private final Workload workload;
    private final List<Chip> chips;
    private final List<String> bursty;
    private final Map<Workload.Frame, Slot> slots;
    private final boolean timesSync;
    private final long tasksNs;

    /**
     * @param bursty the buses whose chips the loop serves first, in that order
     * @param timesSync whether one of the chips keeps the loop while its SYNC ends
     */
    public Reception(
            Workload workload,
            List<Chip> chips,
            List<String> bursty,
            Map<Workload.Frame, Slot> slots,
            boolean timesSync) {
        this.workload = workload;
        this.chips = chips;
        this.bursty = bursty;
        this.slots = slots;
        this.timesSync = timesSync;
        tasksNs = new TickPattern(workload.tasks().stream()
                        .map(task -> new TickPattern.Item(task.interval(), task.offset(), usedNs(task)))
                        .toList())
                .heaviest();
    }

    private static long usedNs(Workload.Task task) {
        long allowanceNs = task.bus().isEmpty()
                ? Math.min(task.budgetNs(), HANDLERS_BUDGET_NS)
                : task.budgetNs() <= DEFAULT_BUDGET_NS ? task.budgetNs() : 0;
        return task.budgetNs() - allowanceNs * 3 / 4;
    }

    /**
     * The buses whose chips need special care, the most endangered first: those on which the frames that the modules
     * read can follow each other closely. Several chips that are busy all the time do better by simply taking turns.
     *
     * @param bitsNs the bit time of each bus that has an MCP2515
     */
    public static List<String> bursty(Workload workload, Map<String, Long> bitsNs) {
        long soonNs = BURST_NS + Planner.heaviestTickNs(workload);
        Map<String, Long> thirdFrameNs = new TreeMap<>();
        int busy = 0;
        for (Map.Entry<String, Long> bus : bitsNs.entrySet()) {
            List<Workload.Frame> frames = incoming(workload, bus.getKey(), _ -> false);
            thirdFrameNs.put(bus.getKey(), endsNs(frames, bus.getValue(), _ -> false)[2]);
            double load = frames.stream()
                    .filter(frame -> frame.periodNs() > 0)
                    .mapToDouble(frame -> (double) frame.frame().shortestBits() * bus.getValue() / frame.periodNs())
                    .sum();
            busy += load > BUSY_LOAD ? 1 : 0;
        }
        return busy > 1
                ? List.of()
                : thirdFrameNs.entrySet().stream()
                        .filter(bus -> bus.getValue() < soonNs)
                        .sorted(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey)
                        .toList();
    }

    private static List<Workload.Frame> incoming(Workload workload, String bus, Predicate<CanFrame> alsoStored) {
        return workload.frames().stream()
                .filter(frame -> frame.bus().equals(bus) && !frame.isOwn())
                .filter(frame -> frame.offset() == Workload.Frame.RECEIVED
                        || (frame.periodNs() > 0 && alsoStored.test(frame.frame())))
                .toList();
    }

    /**
     * When frames can end at the earliest, counted from the end of the first: the longest goes first, and then always
     * the shortest that is ready. A frame with no known rate comes once, and only if it is wanted.
     */
    private static long[] endsNs(List<Workload.Frame> frames, long bitNs, Predicate<CanFrame> hasSlot) {
        long[] endsNs = new long[FRAMES_FOLLOWED];
        long[] lengthsNs = frames.stream()
                .map(Workload.Frame::frame)
                .mapToLong(frame -> hasSlot.test(frame)
                        ? frame.longestBits() * bitNs + BETWEEN_SLOTS_NS
                        : frame.shortestBits() * bitNs)
                .toArray();
        long[] readyNs = new long[lengthsNs.length];
        long neverNs = Long.MAX_VALUE / 4;
        for (int n = 0; n < endsNs.length; n++) {
            long nowNs = Math.max(
                    n == 0 ? 0 : endsNs[n - 1], Arrays.stream(readyNs).min().orElse(neverNs));
            int next = -1;
            for (int i = 0; i < readyNs.length && nowNs < neverNs; i++) {
                boolean better = next < 0 || (n == 0 ? lengthsNs[i] > lengthsNs[next] : lengthsNs[i] < lengthsNs[next]);
                next = readyNs[i] <= nowNs && better ? i : next;
            }
            if (next < 0) {
                endsNs[n] = neverNs;
                continue;
            }
            endsNs[n] = n == 0 ? 0 : nowNs + lengthsNs[next];
            long periodNs = frames.get(next).periodNs();
            readyNs[next] = periodNs == 0 ? neverNs : readyNs[next] + periodNs - (n == 0 ? lengthsNs[next] : 0);
        }
        return endsNs;
    }

    public Margin of(Chip chip) {
        List<Workload.Frame> frames = incoming(workload, chip.bus, chip.stores);
        long[] endsNs = endsNs(frames, chip.bitNs, chip.hasSlot);
        long stepNs = StackTimes.stepNs(chip.spi);
        long staleNs = StackTimes.pollNs(chip.bitNs) / (chip.hasInterrupt ? 2 : 1);
        long othersNs = stepsNs(others(chip), 0);
        long reservedNs = ahead(chip).stream()
                .filter(other -> bursty.contains(other.bus))
                .mapToLong(other -> StackTimes.stepNs(other.spi))
                .sum();
        // From the chip's last look until a pause begins.
        long beforeNs = reservedNs
                + stepNs
                + Background.LOOK_EARLY_NS
                - chip.spi.callNs() / 2
                + (bursty.contains(chip.bus) ? 0 : staleNs + othersNs);
        long inATickNs = spareNs(chip, endsNs, beforeNs + tasksNs);
        long slotNs = slots.values().stream().mapToLong(Slot::loopNs).max().orElse(0);
        long elsewhereNs = spareNs(chip, endsNs, staleNs);
        if (slotNs > 0) {
            elsewhereNs = Math.min(elsewhereNs, spareNs(chip, endsNs, Math.max(beforeNs, othersNs + stepNs) + slotNs));
        }
        if (timesSync && chips.size() > 1) {
            elsewhereNs = Math.min(elsewhereNs, spareNs(chip, endsNs, staleNs + Planner.SYNC_TIMING_NS));
        }
        return new Margin(
                Math.min(inATickNs, elsewhereNs),
                elsewhereNs < 0 ? 0 : Math.max(inATickNs + tasksNs, 0),
                tasksNs,
                readingsNs(),
                frames.stream()
                        .filter(frame -> frame.offset() != Workload.Frame.RECEIVED)
                        .count());
    }

    private long readingsNs() {
        return workload.tasks().stream()
                .filter(task -> task.bus().isEmpty())
                .mapToLong(task -> Math.max(task.budgetNs() - HANDLERS_BUDGET_NS, 0))
                .sum();
    }

    private List<Chip> others(Chip chip) {
        return chips.stream().filter(other -> !other.equals(chip)).toList();
    }

    /** The chips that are served before this one after a pause. */
    private List<Chip> ahead(Chip chip) {
        int rank = bursty.indexOf(chip.bus);
        return others(chip).stream()
                .filter(other -> rank < 0 || bursty.subList(0, rank).contains(other.bus))
                .toList();
    }

    /** The least time to spare if the first frame ends as the chip begins to go unread for this long. */
    private long spareNs(Chip chip, long[] endsNs, long unreadNs) {
        // The buffer is free before the status that ends its transfer.
        long readAtNs = unreadNs + stepsNs(ahead(chip), 0) + StackTimes.statusNs(chip.spi) + chip.spi.transferNs(1, 8);
        long spareNs = Long.MAX_VALUE;
        long[] slotsNs = slots.values().stream()
                .mapToLong(slot -> (slot.phaseNs() - slot.prepareLeadNs()) % workload.tickNs())
                .sorted()
                .toArray();
        long slotNs = slots.values().stream().mapToLong(Slot::loopNs).max().orElse(0);
        long[] gapsNs = IntStream.range(1, slotsNs.length)
                .mapToLong(i -> slotsNs[i] - slotsNs[i - 1] - slotNs)
                .filter(gapNs -> gapNs > 0)
                .sorted()
                .toArray();
        int gap = 0;
        long resumedNs = unreadNs;
        for (int n = 0; n + 2 < endsNs.length; n++) {
            spareNs = Math.min(spareNs, endsNs[n + 2] - readAtNs);
            long nextNs = readAtNs + stepsNs(others(chip), n) + StackTimes.readNs(chip.spi);
            nextNs += n % 2 == 1 && n / 2 < sent(chip) ? StackTimes.loadNs(chip.spi) : 0;
            // A step that does not fit before the next slot comes after it.
            if (gap < gapsNs.length && nextNs - resumedNs > gapsNs[gap]) {
                resumedNs += gapsNs[gap++] + slotNs;
                nextNs = resumedNs + stepsNs(ahead(chip), n) + StackTimes.readNs(chip.spi);
            }
            readAtNs = nextNs;
            if (readAtNs < endsNs[n + 1]) {
                break;
            }
        }
        return spareNs;
    }

    /** One step of each of these chips, after so many that went before it. */
    private long stepsNs(List<Chip> some, int before) {
        long sumNs = 0;
        for (Chip chip : some) {
            int reads = incoming(workload, chip.bus, chip.stores).size();
            long lookNs = StackTimes.statusNs(chip.spi);
            sumNs += before < sent(chip)
                    ? StackTimes.loadNs(chip.spi)
                    : before < sent(chip) + reads ? lookNs + StackTimes.readNs(chip.spi) : lookNs;
        }
        return sumNs;
    }

    /** How many frames it can have to load outside slots, one after another. */
    private long sent(Chip chip) {
        return workload.frames().stream()
                .filter(frame -> frame.bus().equals(chip.bus) && frame.isOwn() && !slots.containsKey(frame))
                .count();
    }
}
