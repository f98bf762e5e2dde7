package io.canticle.vcu.check;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.car.config.Kind;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.support.Units;
import io.canticle.module.Event;
import io.canticle.module.Playback;
import io.canticle.module.Role;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One id that one module expects on one bus, and what the module made of its frames. */
final class ExpectedMessage {
    final CheckedBus bus;
    final ModuleConfig module;

    final DbcReceiver.@Nullable Layout layout;
    /** As the plan has it. More than one if the id has several meanings. */
    final List<Workload.Frame> meanings;

    /** Those that its frames have renewed. */
    final Set<Renewals> renewed = new LinkedHashSet<>();

    final Map<Event, Complaint> complaints = new LinkedHashMap<>();
    long handled;
    /** Whether {@code --excuse} names it. */
    boolean excused;

    private final Playback.Receiver receiver;

    /** A fault that the module reported as it handled these frames. */
    static final class Complaint {
        final String firstFrame;
        final long firstNs;
        final boolean isInterlock;
        /** The frames that it was reported for. For an interlock, those after which it stood. */
        long frames;

        Complaint(CanFrame frame, long logNs, boolean isInterlock) {
            firstFrame = frame.toString();
            firstNs = logNs;
            this.isInterlock = isInterlock;
        }
    }

    ExpectedMessage(CheckedBus bus, ModuleConfig module, Playback.Receiver receiver, List<Workload.Frame> meanings) {
        this.bus = bus;
        this.module = module;
        this.meanings = meanings;
        this.receiver = receiver;
        List<DbcReceiver.Layout> layouts =
                receiver.module().module() instanceof DbcReceiver dbc ? dbc.layouts() : List.of();
        layout = layouts.stream()
                .filter(one ->
                        one.message().newFrameOfItsKind().rank() == longest().rank())
                .findFirst()
                .orElse(null);
    }

    CanFrame longest() {
        return meanings.getFirst().frame();
    }

    /** Null if the log has no such frame on its bus. */
    @Nullable
    LoggedId logged() {
        return bus.source == null ? null : bus.source.ids.get(LoggedId.key(longest()));
    }

    String id() {
        return Units.id(longest().id(), longest().isExtended());
    }

    String name() {
        return meanings.stream().map(Workload.Frame::name).collect(Collectors.joining(", "));
    }

    /** Such as "bms: Limits (6B1)". */
    String title() {
        return module.name() + ": " + name() + " (" + id() + ")";
    }

    /** The period that the plan takes, for all its meanings together. 0 if it has none. */
    long plannedNs() {
        return Math.round(
                1 / meanings.stream().mapToDouble(one -> 1.0 / one.periodNs()).sum());
    }

    boolean hasKind(Predicate<Kind> test) {
        return Stream.ofNullable(module.kind()).anyMatch(test);
    }

    /** Whether a car can be without it, as it can without an id that no module declares and that ends no silence. */
    boolean isOptional() {
        boolean undeclared = layout == null && name().equals("received");
        return excused
                || receiver.module().role() == Role.CHARGER
                || (undeclared && renewed.stream().noneMatch(Renewals::isSilence));
    }

    /** Whether it comes only when asked for. Its pace in a log is then that of whoever asked. */
    boolean isReply() {
        return receiver.isReply();
    }
}
