package io.canticle.car.sim;

import io.canticle.analysis.Workload;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.support.Units;
import io.canticle.module.LineUse;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.text.InputException;
import java.util.List;
import java.util.stream.Stream;

/** Finds the mistakes in how a board's {@code [devices]} are wired to it. */
final class DeviceCheck {
    private DeviceCheck() {}

    /** Throws {@link InputException} for the first one. */
    static void run(BoardConfig config, ModuleHost board, ModuleHost devices) {
        List<LineUse> all = Stream.concat(board.lineUses().stream(), devices.lineUses().stream())
                .toList();
        for (LineUse use : devices.lineUses()) {
            Settings settings = config.devices.stream()
                    .filter(device -> device.name().equals(use.module()))
                    .findFirst()
                    .orElseThrow()
                    .settings();
            if (all.stream()
                            .filter(other -> isAnalog(other) == isAnalog(use) && other.number() == use.number())
                            .count()
                    < 2) {
                throw settings.error(
                        use.key(), "nothing else is wired to this " + (isAnalog(use) ? "channel" : "line"));
            }
            if (!config.isSimulated() && drivesSimulatedInput(config, use)) {
                throw settings.error(
                        use.key(),
                        "real devices would obey this simulated input; make it real too, or play it with --inputs");
            }
        }
        List<Workload.Frame> ofBoard = sentBy(board);
        for (Workload.Frame frame : sentBy(devices)) {
            if (ofBoard.stream().anyMatch(own -> isSameId(own, frame))) {
                throw new InputException(
                        config.source.file(),
                        "id 0x" + Units.id(frame.frame().id(), frame.frame().isExtended()) + " on bus " + frame.bus()
                                + " is sent by both a module and a device");
            }
        }
    }

    private static boolean isAnalog(LineUse use) {
        return use.kind() == LineUse.Kind.ANALOG_INPUT || use.kind() == LineUse.Kind.ANALOG_OUTPUT;
    }

    private static boolean drivesSimulatedInput(BoardConfig config, LineUse use) {
        boolean drives = use.kind() == LineUse.Kind.ANALOG_OUTPUT || use.kind() == LineUse.Kind.OUTPUT;
        LineUse.Kind read = isAnalog(use) ? LineUse.Kind.ANALOG_INPUT : LineUse.Kind.INPUT;
        return drives && new Wire(config, read, use.number()).isSimulatedInput();
    }

    static List<Workload.Frame> sentBy(ModuleHost host) {
        return host.workload().frames().stream().filter(Workload.Frame::isOwn).toList();
    }

    static boolean isSameId(Workload.Frame a, Workload.Frame b) {
        return a.bus().equals(b.bus()) && a.frame().rank() == b.frame().rank();
    }
}
