package io.canticle.car.board;

import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.Dispatch;
import io.canticle.can.FrameListener;
import io.canticle.can.QueuedPort;
import io.canticle.module.ModuleHost;
import io.canticle.sim.SimulatedBus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * Measures each of a board's cyclic frames as another node sees it: how far its start is from one period
 * after the one before. It does not allocate as it listens.
 *
 * <p>A simulated bus gives the true start. On a real one nothing can see that, so it is the moment at which the frame
 * was handed to the device.
 */
public final class WireMeter {
    private static final long HIGHEST_NS = 3_600_000_000_000L;

    /** With more frames than this, each has only its count and its maximum. */
    private static final int MAX_HISTOGRAMS = 200;

    /** More frames than a chip can send before the port confirms the first. */
    private static final int RECENT = 8;

    /** One cyclic frame. */
    public record Timing(Workload.Frame frame, @Nullable Slot slot, Spread error) {}

    /**
     * All of a board's.
     *
     * @param inputsToTorque from reading the inputs to the end of the torque frame that follows from them
     * @param seenOnTheBus false if any bus is real
     */
    public record Result(List<Timing> frames, Spread error, Spread inputsToTorque, boolean seenOnTheBus) {}

    /** Is told each error as it is measured, with the frame's place in the board's workload. */
    public interface Listener {
        void onError(int frame, long errorNs);
    }

    private static final class Cyclic {
        final Workload.Frame frame;
        final boolean torque;
        final Dispatch lastOffer;
        final @Nullable Histogram errorsNs;
        long lastNs;
        long lastMadeNs;
        long runsLeftOut;
        long count = -1;
        long worstNs;

        Cyclic(Workload.Frame frame, boolean torque, Dispatch lastOffer, boolean withHistogram) {
            this.lastOffer = lastOffer;
            this.frame = frame;
            this.torque = torque;
            errorsNs = withHistogram ? new Histogram(HIGHEST_NS, 2) : null;
        }

        /** How long its task has gone on sending since the last frame that left. The newest may still be on its way. */
        long openGapNs() {
            long periodNs = frame.periodNs();
            long gapNs = count < 0
                    ? lastOffer.offers * periodNs
                    : lastOffer.madeNs - lastMadeNs - (lastOffer.runsLeftOut - runsLeftOut) * periodNs;
            return 2 * gapNs < 3 * periodNs ? 0 : Math.min(gapNs - periodNs, HIGHEST_NS);
        }
    }

    /** The last few frames of ours on a simulated bus, until the port says whose they were. */
    private static final class Recent implements FrameListener {
        final SimulatedBus wire;
        final CanFrame[] frames = new CanFrame[RECENT];
        final long[] startsNs = new long[RECENT];
        long[] ranks = {};
        int count;

        Recent(SimulatedBus wire) {
            this.wire = wire;
            Arrays.setAll(frames, _ -> new CanFrame());
        }

        @Override
        public void onFrame(CanFrame frame) {
            if (Arrays.binarySearch(ranks, frame.rank()) >= 0) {
                int at = count++ & (RECENT - 1);
                frames[at].copyFrom(frame);
                startsNs[at] = wire.frameStartNs();
            }
        }

        /** The place of the newest frame that is like this one, or -1. */
        int find(CanFrame frame) {
            for (int back = 1; back <= RECENT; back++) {
                int at = (count - back) & (RECENT - 1);
                if (frames[at].isSameAs(frame)) {
                    return at;
                }
            }
            return -1;
        }
    }

    private final Map<String, Recent> wires = new HashMap<>();
    private final Histogram errorsNs = new Histogram(HIGHEST_NS, 2);
    private final Histogram torqueNs = new Histogram(HIGHEST_NS, 3);
    private @Nullable Cyclic[] cyclics = {};
    private Map<Workload.Frame, Slot> slots = Map.of();
    private boolean seenOnTheBus = true;
    private Listener listener = (_, _) -> {};

    /** At set-up. */
    public void setListener(Listener newListener) {
        listener = newListener;
    }

    /** At each start of the board. The figures begin again. */
    void watch(ModuleHost host, List<OpenBus> buses, NanoClock portClock, NanoClock trueClock) {
        List<Workload.Frame> frames = host.workload().frames();
        boolean few = frames.stream().filter(frame -> frame.offset() >= 0).count() <= MAX_HISTOGRAMS;
        cyclics = new Cyclic[frames.size()];
        for (int i = 0; i < cyclics.length; i++) {
            Workload.Frame frame = frames.get(i);
            cyclics[i] = frame.offset() < 0
                    ? null
                    : new Cyclic(frame, host.torqueFrames().contains(frame), host.lastDispatch(i), few);
        }
        slots = host.slots();
        errorsNs.reset();
        torqueNs.reset();
        for (OpenBus bus : buses) {
            Recent recent = recentOn(bus);
            seenOnTheBus &= recent != null;
            if (recent != null) {
                recent.ranks = frames.stream()
                        .filter(frame -> frame.offset() >= 0 && frame.bus().equals(bus.name()))
                        .mapToLong(frame -> frame.frame().rank())
                        .sorted()
                        .toArray();
            }
            if (bus.port() instanceof QueuedPort port) {
                port.setProbe((frame, sender, madeNs, handedOverNs, runsLeftOut) -> {
                    int at = recent == null ? -1 : recent.find(frame);
                    if (recent == null) {
                        add(sender, madeNs, handedOverNs, frame.timestampNs(), runsLeftOut);
                    } else if (at >= 0) {
                        long endNs = recent.frames[at].timestampNs() + portClock.nanoTime() - trueClock.nanoTime();
                        add(sender, madeNs, recent.startsNs[at], endNs, runsLeftOut);
                    }
                });
            }
        }
    }

    /** A simulated bus survives a reboot, so it gets its monitor once. */
    private @Nullable Recent recentOn(OpenBus bus) {
        SimulatedBus wire = bus.wire();
        if (wire != null && !wires.containsKey(bus.name())) {
            Recent recent = new Recent(wire);
            wire.monitor(recent);
            wires.put(bus.name(), recent);
        }
        return wires.get(bus.name());
    }

    /**
     * A period in which the task chose to send nothing is no error. One that was missed, or whose frame was lost, is.
     */
    private void add(int sender, long madeNs, long startNs, long endNs, long runsLeftOut) {
        Cyclic cyclic = cyclics[sender];
        if (cyclic == null) {
            return;
        }
        long periodNs = cyclic.frame.periodNs();
        // Before the first frame that leaves, there is an error only if others were lost. One more may be on its way.
        boolean isFirst = cyclic.count < 0;
        boolean hasError = !isFirst || cyclic.lastOffer.offers > 2;
        cyclic.count = Math.max(cyclic.count, 0);
        if (hasError) {
            long offNs = isFirst
                    ? (cyclic.lastOffer.offers - 1) * periodNs
                    : startNs - cyclic.lastNs - (1 + runsLeftOut - cyclic.runsLeftOut) * periodNs;
            long errorNs = Math.min(Math.abs(offNs), HIGHEST_NS);
            cyclic.count += samplesIn(errorNs, periodNs);
            cyclic.worstNs = Math.max(cyclic.worstNs, errorNs);
            errorsNs.recordValueWithCount(errorNs, samplesIn(errorNs, periodNs));
            listener.onError(sender, errorNs);
            if (cyclic.errorsNs != null) {
                cyclic.errorsNs.recordValueWithCount(errorNs, samplesIn(errorNs, periodNs));
            }
        }
        cyclic.lastNs = startNs;
        cyclic.lastMadeNs = madeNs;
        cyclic.runsLeftOut = runsLeftOut;
        if (cyclic.torque) {
            torqueNs.recordValue(Math.clamp(endNs - madeNs, 0, HIGHEST_NS));
        }
    }

    /** An error counts once for each period that was lost in it, or a long outage would be one sample among many. */
    public static long samplesIn(long errorNs, long periodNs) {
        return Math.max((errorNs + periodNs / 2) / periodNs, 1);
    }

    /** After the run. An outage that lasts to the end counts too. */
    public Result result() {
        List<Timing> frames = new ArrayList<>();
        Histogram allNs = errorsNs.copy();
        long worstOfAllNs = 0;
        for (Cyclic cyclic : cyclics) {
            if (cyclic == null) {
                continue;
            }
            long gapNs = cyclic.openGapNs();
            long lost = gapNs == 0 ? 0 : samplesIn(gapNs, cyclic.frame.periodNs());
            long worstNs = Math.max(cyclic.worstNs, gapNs);
            worstOfAllNs = Math.max(worstOfAllNs, worstNs);
            allNs.recordValueWithCount(gapNs, lost);
            Spread error = Spread.ofMaximum(Math.max(cyclic.count, 0) + lost, worstNs);
            if (cyclic.errorsNs != null) {
                Histogram ownNs = cyclic.errorsNs.copy();
                ownNs.recordValueWithCount(gapNs, lost);
                error = Spread.of(ownNs, worstNs);
            }
            frames.add(new Timing(cyclic.frame, slots.get(cyclic.frame), error));
        }
        return new Result(
                frames, Spread.of(allNs, worstOfAllNs), Spread.of(torqueNs, torqueNs.getMaxValue()), seenOnTheBus);
    }
}
