package io.canticle.car.controls;

import io.canticle.module.Peer;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import java.util.Collection;
import java.util.List;

/** Finds the mistakes that lie between a limiter, the inverters and the drive. */
final class LimiterCheck {
    private LimiterCheck() {}

    static void run(String name, Settings limiter, List<Peer> peers) {
        List<Peer> inverters = with(Role.INVERTER, peers);
        if (inverters.size() > 1) {
            requireWholeCar(limiter, inverters);
        }
        // With too small a figure, the limiter would let more power through than it thinks.
        double knownNm = inverters.stream().mapToDouble(Peer::fullTorqueNm).sum();
        if (limiter.has("full_torque") && limiter.quantity("full_torque", null, "Nm", 1, 20_000) < 0.999 * knownNm) {
            throw limiter.error(
                    "full_torque",
                    "the motors give " + Math.round(knownNm) + " Nm together, so the limit would be passed");
        }
        boolean regenerates = with(Role.PEDALS, peers).stream()
                .anyMatch(pedals -> pedals.settings().has("regeneration"));
        for (Peer drive : with(Role.DRIVE, peers)) {
            warnUnlessListed(drive, "limits", name + ".torque");
            if (limiter.has("charge_limit") || (regenerates && limiter.has("temperatures"))) {
                warnUnlessListed(drive, "regeneration_limits", name + ".regeneration");
            }
        }
    }

    private static List<Peer> with(Role role, List<Peer> peers) {
        return peers.stream().filter(peer -> peer.role() == role).toList();
    }

    private static void requireWholeCar(Settings limiter, List<Peer> inverters) {
        if (!limiter.has("full_torque")) {
            throw limiter.error("this board has " + inverters.size()
                    + " inverter modules; give the full_torque of all their motors together");
        }
        String current = limiter.text("current", "");
        if (inverters.stream().anyMatch(inverter -> isSameName(current, inverter.name() + ".current"))) {
            throw limiter.error("current", "this is the current of one inverter of several; give the battery's");
        }
    }

    /** Of a drive that is no built-in one, it is enough that it reads the value. */
    private static void warnUnlessListed(Peer drive, String key, String value) {
        Collection<String> obeyed =
                drive.settings().has("kind") ? drive.settings().texts(key) : drive.reads();
        if (obeyed.stream().noneMatch(listed -> isSameName(listed, value))) {
            drive.settings().warn(key, value + " is not listed here, so the drive does not obey it");
        }
    }

    private static boolean isSameName(String one, String other) {
        return one.replace('.', '_').equalsIgnoreCase(other.replace('.', '_'));
    }
}
