package io.canticle.car.board;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Slot;
import io.canticle.analysis.SlotBus;
import io.canticle.analysis.Stretch;
import io.canticle.analysis.Workload;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps synchronized boards' slots apart. Where the windows of their addresses do not do that, each board gets the
 * window that its frames need. On the car a board knows only its own file, so a warning gives the line to add.
 */
public final class SharedBuses {
    private static final long ROUNDING_NS = 10_000;

    /** After so many turns at each bus, one whose slots still meet gets none. */
    private static final int MOST_ROUNDS = 4;

    private final Function<BoardConfig, BoardOutline> check;
    private final Map<BoardConfig, BoardOutline> outlines = new LinkedHashMap<>();

    /** {@code check} sets a board up with its windows as they then stand. */
    public SharedBuses(List<BoardConfig> configs, Function<BoardConfig, BoardOutline> check) {
        this.check = check;
        configs.forEach(this::renew);
        share(configs.stream()
                .flatMap(config -> config.buses.stream().map(BusConfig::name))
                .distinct()
                .map(bus -> configs.stream()
                        .filter(config -> config.sync != null)
                        .flatMap(config -> config.buses.stream()
                                .filter(each -> each.name().equals(bus) && config.slotBus(each) != null)
                                .map(each -> new Sender(config, each)))
                        .filter(sender -> !sender.frames().isEmpty())
                        .toList())
                .filter(senders -> senders.size() > 1)
                .toList());
    }

    public List<BoardOutline> outlines() {
        return List.copyOf(outlines.values());
    }

    private void renew(BoardConfig config) {
        outlines.put(config, check.apply(config));
    }

    /** One loop loads the frames of all its buses, so a window on one moves the slots on the others. */
    private void share(List<List<Sender>> buses) {
        Map<List<Sender>, Boolean> fitted = new LinkedHashMap<>();
        boolean moved = true;
        for (int round = 0; moved; round++) {
            moved = false;
            for (List<Sender> senders : buses) {
                if (fitted.getOrDefault(senders, true) && !areApart(senders)) {
                    moved = true;
                    boolean fits = round < MOST_ROUNDS && haveOneTick(senders) && giveWindows(senders);
                    fitted.put(senders, fits);
                    if (!fits) {
                        senders.forEach(sender -> sender.give(null));
                    }
                }
            }
        }
        fitted.forEach(this::advise);
    }

    private static boolean haveOneTick(List<Sender> senders) {
        return senders.stream().map(sender -> sender.config.tick).distinct().count() == 1;
    }

    private void advise(List<Sender> senders, boolean fits) {
        // Windows that the user has written are kept, even if they are wrong.
        boolean kept = senders.stream().anyMatch(sender -> sender.bus.window() != null);
        for (Sender sender : senders) {
            SlotBus.Window window = fits ? sender.config.window(sender.bus) : null;
            String cause = fits
                    ? "the boards' slots would meet on this bus"
                    : haveOneTick(senders)
                            ? "there is no room to keep the boards' slots apart on this bus"
                            : "boards with different ticks cannot keep their slots apart on this bus";
            String line = window == null
                    ? "slots = false"
                    : "window = [\"" + window.fromNs() / 1000 + " us\", \"" + window.toNs() / 1000 + " us\"]";
            sender.bus
                    .settings()
                    .warn(
                            "window",
                            cause + "; write " + line + " here"
                                    + (kept ? "" : ", which is taken as written only while they run together"));

            if (kept) {
                sender.config.sharedWindows.remove(sender.bus.name());

                renew(sender.config);
            }
        }
    }

    /** One after another from the tick on, first those that command torque. Returns whether there was room. */
    private boolean giveWindows(List<Sender> senders) {
        long fromNs = 0;
        for (Sender sender : senders.stream()
                .sorted(Comparator.comparing((Sender each) -> !each.commandsTorque())
                        .thenComparingInt(each -> each.config.service == null ? 0 : each.config.service.address()))
                .toList()) {
            long tickNs = sender.config.tick.toNanos();
            if (fromNs >= tickNs) {
                return false;
            }
            sender.give(new SlotBus.Window(fromNs, tickNs));
            long lastNs = sender.onTheWire(0).stream()
                    .mapToLong(stretch -> stretch.startNs() % tickNs + stretch.lengthNs())
                    .max()
                    .orElse(tickNs);
            long toNs = Math.ceilDiv(lastNs + SlotBus.Window.GUARD_NS, ROUNDING_NS) * ROUNDING_NS;
            if (toNs <= fromNs) {
                return false;
            }
            sender.give(new SlotBus.Window(fromNs, Math.min(toNs, tickNs)));
            fromNs = toNs;
        }
        return areApart(senders);
    }

    private static boolean areApart(List<Sender> senders) {
        List<Stretch> taken = new ArrayList<>();
        for (Sender sender : senders) {
            List<Stretch> own = sender.onTheWire(SlotBus.Window.GUARD_NS);
            if (own.isEmpty() || own.stream().anyMatch(stretch -> stretch.meetsAnyOf(taken))) {
                return false;
            }
            taken.addAll(own);
        }
        return true;
    }

    /** One board on one bus. */
    private final class Sender {
        final BoardConfig config;
        final BusConfig bus;

        Sender(BoardConfig config, BusConfig bus) {
            this.config = config;
            this.bus = bus;
        }

        private BoardOutline outline() {
            return requireNonNull(outlines.get(config));
        }

        List<Workload.Frame> frames() {
            return outline().workload().frames().stream()
                    .filter(frame -> frame.offset() >= 0 && frame.bus().equals(bus.name()))
                    .toList();
        }

        boolean commandsTorque() {
            return frames().stream().anyMatch(outline().torqueFrames()::contains);
        }

        /** Empty if it has no slots here. */
        List<Stretch> onTheWire(long marginNs) {
            Map<Workload.Frame, Slot> slots = outline().slots();
            return frames().stream()
                    .filter(slots::containsKey)
                    .flatMap(frame -> Stretch.onTheWire(
                            frame,
                            requireNonNull(slots.get(frame)),
                            config.tick.toNanos(),
                            bus.portSettings().rate(),
                            marginNs)
                            .stream())
                    .toList();
        }

        /** Null for no slots. */
        void give(SlotBus.@Nullable Window window) {
            config.sharedWindows.put(bus.name(), Optional.ofNullable(window));
            renew(config);
        }
    }
}
