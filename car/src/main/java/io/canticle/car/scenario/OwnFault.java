package io.canticle.car.scenario;

import io.canticle.car.board.Board;
import io.canticle.car.config.FaultConfig;
import io.canticle.module.HostedModule;
import io.canticle.module.LineUse;
import io.canticle.module.ModuleHost;
import java.util.List;
import java.util.stream.Stream;

/**
 * A fault that a scenario asks for. If it can have no effect, the scenario would test nothing, so that is a mistake.
 */
record OwnFault(int board, FaultConfig fault) {
    /** Before the run. */
    void requirePossible(Board target, long durationNs) {
        if (fault.atNs() >= durationNs) {
            throw fault.settings().error("at", "the scenario has ended by then");
        }
        if (fault.type() == FaultConfig.Type.SENSOR
                && target.boot().host().lineUses().stream()
                        .noneMatch(use -> use.kind() == LineUse.Kind.ANALOG_INPUT && use.number() == fault.channel())) {
            throw fault.settings().error("channel", "no module reads this channel");
        }
        if (fault.type() == FaultConfig.Type.SILENT
                && targetsIn(Stream.ofNullable(target.hardware().devices()))
                        .anyMatch(device -> device.sentFrames().isEmpty())) {
            throw fault.settings()
                    .error("target", "this device sends no frames; use a sensor fault or an input for its lines");
        }
    }

    /** After the run, with every host that the board and its devices have had. */
    void requireThrown(List<ModuleHost> hosts) {
        if (fault.type() == FaultConfig.Type.THROW
                && targetsIn(hosts.stream()).allMatch(module -> module.failure().isEmpty())) {
            throw fault.settings()
                    .error("target", "it never threw, since none of its tasks or handlers ran after that time");
        }
    }

    private Stream<HostedModule> targetsIn(Stream<ModuleHost> hosts) {
        return hosts.flatMap(host -> host.modules().stream())
                .filter(module -> module.name().equals(fault.target()));
    }
}
