package io.canticle.module;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins a board's modules by their roles once all are set up, and finds the mistakes that none can see alone. */
final class Roles {
    /** The rule books' limit for a signal that torque depends on. */
    private static final long LONGEST_CRITICAL_NS = 500_000_000;

    private final HostParts board;

    Roles(HostParts board) {
        this.board = board;
    }

    /** Throws {@link InputException} for the first mistake. */
    void join() {
        board.modules.forEach(this::checkValues);
        // A chain of modules is at most this long.
        board.modules.forEach(_ -> board.modules.forEach(this::passOnWhatIsNotCritical));
        with(Role.REMOTE).forEach(this::checkReadersOf);
        if (with(Role.INVERTER).size() > 1) {
            board.buses.forEach(
                    bus -> bus.requireOwnTorqueIds(with(Role.INVERTER).getLast().settings));
        }
        wireGates();
        board.interlocks.ofInverters = with(Role.INVERTER).stream()
                .flatMap(module -> Stream.of(module.health.interlocks))
                .toArray(Interlock[]::new);
        warnOfTorqueWithNoGate();
        for (HostedModule module : board.modules) {
            module.readsPedals = module.role == Role.PEDALS
                    || (module.hasAnalogInput && with(Role.PEDALS).isEmpty());
        }
        List<Peer> peers = board.modules.stream().map(this::describe).toList();
        board.modules.forEach(module -> module.onceSetUp.forEach(action -> action.accept(peers)));
    }

    private List<HostedModule> with(Role role) {
        return board.modules.stream().filter(module -> module.role == role).toList();
    }

    private Peer describe(HostedModule module) {
        return new Peer(
                module.name,
                module.role,
                module.critical,
                module.gate == null
                        ? 0
                        : Stream.of(module.gate.motors)
                                .mapToDouble(motor -> motor.fullTorqueNm)
                                .sum(),
                module.valuesRead.stream()
                        .flatMap(read -> read.names().stream())
                        .map(name -> board.value(name).name)
                        .collect(Collectors.toUnmodifiableSet()),
                module.settings);
    }

    private void checkValues(HostedModule module) {
        board.values.values().stream()
                .filter(value -> module.name.equals(value.publisher))
                .forEach(value -> value.critical &= value.maxAgeNs <= board.time.periodNs
                        || (module.critical && value.maxAgeNs <= LONGEST_CRITICAL_NS));
        for (String name : module.role.values) {
            if (!board.value(module.name + "." + name).isPublished()) {
                throw module.settings.error("a module with the role " + module.role + " must publish " + name);
            }
        }
    }

    /** Making a value on each tick does not make it safer than the values that it is made from. */
    private void passOnWhatIsNotCritical(HostedModule module) {
        if (!module.critical && describe(module).reads().stream().anyMatch(name -> !board.value(name).critical)) {
            board.values.values().stream()
                    .filter(value -> module.name.equals(value.publisher))
                    .forEach(value -> value.critical = false);
        }
    }

    private void checkReadersOf(HostedModule remote) {
        for (HostedModule reader : board.modules) {
            if (!reader.critical || !reader.readsFrom(remote)) {
                continue;
            }
            // A remote that is not critical may have a long timeout and no protection.
            String cause = reader.name + " obeys its values, so it must be critical";
            if (!remote.critical && reader.role == Role.OTHER) {
                remote.settings.warn("critical", cause);
            } else if (!remote.critical) {
                remote.settings.refuseUnsafe("critical", cause);
            }
            if (List.of(Role.INVERTER, Role.BATTERY, Role.CHARGER).contains(reader.role)) {
                reader.settings.refuseUnsafe(
                        "kind",
                        "it depends on " + remote.name
                                + ", which is on another board, where its faults stop nothing; put the drive, the"
                                + " inverter, the BMS and the charger on one board");
            }
        }
    }

    private void wireGates() {
        Map<ValueCell, List<TorqueGate>> byDrive = new HashMap<>();
        for (HostedModule inverter : with(Role.INVERTER)) {
            TorqueGate gate = requireNonNull(inverter.gate);
            String named = String.valueOf(gate.wiring.askedState.publisher);
            HostedModule drive = nearest(Role.DRIVE, named);
            if (drive != null) {
                gate.wiring.obey(drive.name, pedalsOf(drive));
            } else if (with(Role.REMOTE).stream().noneMatch(remote -> remote.name.equals(named))) {
                inverter.settings.warn(
                        "drive",
                        "no module is the drive, so nothing holds " + named
                                + "'s torque to the pedals; use kind = \"drive\", or have your own call"
                                + " context.role(Role.DRIVE)");
            }
            byDrive.computeIfAbsent(gate.wiring.driveState, _ -> new ArrayList<>())
                    .add(gate);
        }
        byDrive.values().forEach(Roles::shareTorque);
        for (HostedModule drive : with(Role.DRIVE)) {
            if (pedalsOf(drive) == null) {
                drive.settings.warn(
                        "pedals",
                        "its pedals are not checked, so no pedal rule applies, and torque can flow under the brake;"
                                + " use kind = \"pedals\", or have your own call context.role(Role.PEDALS)");
            }
        }
        board.driveStates = with(Role.DRIVE).stream()
                .map(drive -> board.value(drive.name + ".state"))
                .toArray(ValueCell[]::new);
    }

    /** Motors count by their torque if that is known of all, and else equally. */
    private static void shareTorque(List<TorqueGate> gates) {
        TorqueGate.Motor[] motors =
                gates.stream().flatMap(gate -> Stream.of(gate.motors)).toArray(TorqueGate.Motor[]::new);
        boolean known = Stream.of(motors).allMatch(motor -> motor.fullTorqueNm > 0);
        double allNm =
                Stream.of(motors).mapToDouble(motor -> motor.fullTorqueNm).sum();
        Stream.of(motors).forEach(motor -> motor.weight = known ? motor.fullTorqueNm / allNm : 1.0 / motors.length);
        gates.forEach(gate -> gate.allMotors = motors);
    }

    /**
     * The named module if it has the role, or else the closest with it whose values reach that one, or else the first.
     */
    private @Nullable HostedModule nearest(Role role, String name) {
        List<HostedModule> found = new ArrayList<>(board.modules.stream()
                .filter(module -> module.name.equals(name))
                .toList());
        for (int i = 0; i < found.size(); i++) {
            HostedModule reader = found.get(i);
            found.addAll(board.modules.stream()
                    .filter(other -> !found.contains(other) && reader.readsFrom(other))
                    .toList());
        }
        return Stream.concat(found.stream(), board.modules.stream())
                .filter(module -> module.role == role)
                .findFirst()
                .orElse(null);
    }

    /** Pedals on another board count, if the drive reads their torque. */
    private @Nullable String pedalsOf(HostedModule drive) {
        return Stream.concat(
                        with(Role.REMOTE).stream()
                                .filter(remote -> describe(drive).reads().contains(remote.name + ".torque")
                                        && board.value(remote.name + ".accelerator")
                                                .isPublished()),
                        Stream.ofNullable(nearest(Role.PEDALS, drive.name)))
                .map(module -> module.name)
                .findFirst()
                .orElse(null);
    }

    private void warnOfTorqueWithNoGate() {
        String remedy = "; use kind = \"inverter\", or have your own module take its torque from context.inverter()";
        List<HostedModule> unguarded = board.modules.stream()
                .filter(module ->
                        module.gate == null && module.outboxes.stream().anyMatch(outbox -> outbox.first))
                .toList();
        for (HostedModule module : unguarded) {
            module.settings.warn("kind", "its torque goes round the gate, so nothing holds it to the pedals" + remedy);
        }
        if (unguarded.isEmpty() && with(Role.INVERTER).isEmpty()) {
            with(Role.DRIVE)
                    .forEach(drive -> drive.settings.warn(
                            "kind",
                            "no module of this board is an inverter, so any torque goes round the gate" + remedy));
        }
    }
}
