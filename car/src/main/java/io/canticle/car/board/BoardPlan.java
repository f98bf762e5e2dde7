package io.canticle.car.board;

import io.canticle.analysis.Plan;
import io.canticle.analysis.Reception;
import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.can.BusRate;
import io.canticle.car.config.BusConfig;
import io.canticle.car.signals.DbcSender;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One board's plan, with all else that its verdict rests on.
 *
 * @param excused other nodes' frames that may be late
 * @param margins against overflow, for each bus that has an MCP2515
 * @param mistakes what keeps it from starting in step with the other boards
 */
public record BoardPlan(
        BoardOutline board,
        Plan plan,
        Set<Workload.Frame> excused,
        Map<String, Reception.Margin> margins,
        List<String> mistakes) {
    /** A period that is rounded up by more than this share is not met. */
    private static final double MOST_ROUNDING = 0.1;

    public List<Plan.Message> messages() {
        return plan.buses().stream().flatMap(bus -> bus.messages().stream()).toList();
    }

    public BusRate rateOf(Plan.Bus bus) {
        return board.config().buses.stream()
                .filter(config -> config.name().equals(bus.name()))
                .findFirst()
                .orElseThrow()
                .portSettings()
                .rate();
    }

    /** The instant of its period at which the frame starts, or null if it has no slot. */
    public @Nullable Long slotNs(Workload.Frame frame) {
        Slot slot = board.slots().get(frame);
        return slot == null ? null : frame.offset() * plan.tickNs() + slot.phaseNs();
    }

    /** The buses whose chips will lose frames that the board has a use for. */
    public List<String> overflowing() {
        return board.config().buses.stream()
                .map(BusConfig::name)
                .filter(bus -> margins.containsKey(bus) && margins.get(bus).overflows() && board.reads(bus))
                .toList();
    }

    /** The board's cyclic frames that have no slot, though slots are on. */
    public List<Workload.Frame> withoutSlots() {
        return board.workload().frames().stream()
                .filter(frame -> board.config().slots
                        && frame.offset() >= 0
                        && !board.slots().containsKey(frame))
                .toList();
    }

    public List<DbcSender.Rounding> sentTooSeldom() {
        return board.roundings().stream()
                .filter(rounding -> rounding.sentNs() > (1 + MOST_ROUNDING) * rounding.wantedNs())
                .toList();
    }

    /** Whether the board's tasks and its own frames are sure to be on time. */
    public boolean oursFit() {
        return plan.tasksFit()
                && sentTooSeldom().isEmpty()
                && messages().stream()
                        .allMatch(message -> message.fits() || !message.frame().isOwn());
    }

    public boolean fits() {
        return mistakes.isEmpty() && overflowing().isEmpty() && meetsDeadlines();
    }

    public boolean meetsDeadlines() {
        return oursFit()
                && messages().stream().allMatch(message -> message.fits() || excused.contains(message.frame()));
    }

    /** The buses that the boards' own frames overload even with no stuff bits, so that some are sure to be lost. */
    public static Set<String> surelyOverloaded(List<BoardPlan> boards) {
        return boards.stream()
                .flatMap(board -> board.plan().buses().stream().filter(bus -> leastLoad(bus, board.rateOf(bus)) > 1))
                .map(Plan.Bus::name)
                .collect(Collectors.toSet());
    }

    private static double leastLoad(Plan.Bus bus, BusRate rate) {
        return bus.messages().stream()
                .map(Plan.Message::frame)
                .filter(frame -> frame.offset() >= 0)
                .mapToDouble(frame -> (double) rate.shortestNs(frame.frame()) / frame.periodNs())
                .sum();
    }
}
