package io.canticle.car.sim;

import io.canticle.analysis.Workload;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.inverters.IdBlock;
import io.canticle.car.support.Units;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import java.util.List;

/** Finds the mistakes that lie between a board's drive, limiters and inverters, which none of them can see alone. */
final class PowertrainCheck {

    private PowertrainCheck() {}

    /** Throws {@link InputException} for the first one. */
    static void run(BoardConfig config, ModuleHost host) {
        List<ModuleConfig> inverters = config.modules.stream()
                .filter(module -> module.kind() != null && module.kind().isInverter())
                .toList();
        if (inverters.size() > 1) {
            requireOwnIds(inverters.getLast().settings(), host);
            requireIdBlocksApart(config.modules, host.modules());
        }
        boolean regenerates = ofKind(config, Kind.PEDALS).stream()
                .anyMatch(pedals -> pedals.settings().has("regeneration"));
        for (ModuleConfig limiter : ofKind(config, Kind.LIMITER)) {
            if (inverters.size() > 1) {
                requireWholeCar(limiter.settings(), inverters);
            }
            requireEnoughTorque(limiter.settings(), inverters);
            for (ModuleConfig drive : ofKind(config, Kind.DRIVE)) {
                warnUnlessListed(drive, "limits", limiter.name() + ".torque");
                if (limiter.settings().has("charge_limit")
                        || (regenerates && limiter.settings().has("temperatures"))) {
                    warnUnlessListed(drive, "regeneration_limits", limiter.name() + ".regeneration");
                }
            }
        }
    }

    private static List<ModuleConfig> ofKind(BoardConfig config, Kind kind) {
        return config.modules.stream().filter(module -> module.kind() == kind).toList();
    }

    private static void requireWholeCar(Settings limiter, List<ModuleConfig> inverters) {
        if (!limiter.has("full_torque")) {
            throw limiter.error("this board has " + inverters.size()
                    + " inverter modules; give the full_torque of all their motors together");
        }
        String current = limiter.text("current", "");
        if (inverters.stream().anyMatch(inverter -> isSameName(current, inverter.name() + ".current"))) {
            throw limiter.error("current", "this is the current of one inverter of several; give the battery's");
        }
    }

    /** With too small a figure, the limiter would let more power through than it thinks. */
    private static void requireEnoughTorque(Settings limiter, List<ModuleConfig> inverters) {
        double knownNm = 0;
        for (ModuleConfig inverter : inverters) {
            Settings settings = inverter.settings();
            int motors = inverter.kind() == Kind.AMK ? settings.integers("nodes", 0, 255).length : 1;
            knownNm += settings.has("max_torque") ? motors * settings.quantity("max_torque", null, "Nm", 0, 3000) : 0;
        }
        if (limiter.has("full_torque") && limiter.quantity("full_torque", null, "Nm", 1, 20_000) < 0.999 * knownNm) {
            throw limiter.error(
                    "full_torque",
                    "the motors give " + Math.round(knownNm) + " Nm together, so the limit would be passed");
        }
    }

    /** Otherwise one inverter's temperatures could be read as another's speed. */
    private static void requireIdBlocksApart(List<ModuleConfig> configs, List<HostedModule> modules) {
        for (int i = 0; i < configs.size(); i++) {
            Settings settings = configs.get(i).settings();
            for (int earlier = 0; earlier < i; earlier++) {
                if (modules.get(i).module() instanceof IdBlock one
                        && modules.get(earlier).module() instanceof IdBlock other
                        && settings.text("bus", "")
                                .equals(configs.get(earlier).settings().text("bus", ""))
                        && one.firstId() < other.firstId() + other.idCount()
                        && other.firstId() < one.firstId() + one.idCount()) {
                    throw settings.error(
                            "base_id",
                            "keep this 0x%X or more from that of %s"
                                    .formatted(
                                            one.idCount(), configs.get(earlier).name()));
                }
            }
        }
    }

    private static void warnUnlessListed(ModuleConfig drive, String key, String value) {
        if (drive.settings().texts(key).stream().noneMatch(listed -> isSameName(listed, value))) {
            drive.settings().warn(key, value + " is not listed here, so the drive does not obey it");
        }
    }

    private static boolean isSameName(String one, String other) {
        return one.replace('.', '_').equalsIgnoreCase(other.replace('.', '_'));
    }

    private static void requireOwnIds(Settings inverter, ModuleHost host) {
        List<Workload.Frame> frames = host.workload().frames();
        for (Workload.Frame torque : host.torqueFrames()) {
            if (frames.stream()
                            .filter(frame -> DeviceCheck.isSameId(frame, torque))
                            .filter(frame -> frame.isOwn() ? host.torqueFrames().contains(frame) : frame.periodNs() > 0)
                            .count()
                    > 1) {
                inverter.refuseUnsafe(
                        "kind",
                        "id 0x" + Units.id(torque.frame().id(), torque.frame().isExtended())
                                + " commands torque, and has another use; give each inverter its own ids");
            }
        }
    }
}
