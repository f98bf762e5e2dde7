package io.canticle.car.controls;

import io.canticle.module.ModuleContext;
import io.canticle.module.Peer;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Checks a value that stands for a control, and the built-in modules through which it comes. All of it is set-up. */
final class ControlSource {
    /** The first two must end torque at once. */
    enum Use {
        PEDAL,
        SHUTDOWN_CIRCUIT,
        OTHER
    }

    private static final Duration HARMLESS_DELAY = Duration.ofMillis(20);

    private final Settings settings;
    private final String key;
    private final Use use;
    private final List<Peer> peers;
    private final Set<String> followed = new HashSet<>();

    private ControlSource(Settings settings, String key, Use use, List<Peer> peers) {
        this.settings = settings;
        this.key = key;
        this.use = use;
        this.peers = peers;
    }

    /** The value is the one that the module's key names. */
    static void check(ModuleContext context, String key, Value value, Use use) {
        context.onceSetUp(peers -> {
            if (!value.isCritical()) {
                throw context.settings()
                        .error(
                                key,
                                value.name()
                                        + " could be lost with no fault; set critical = true where it, or what it is"
                                        + " made from, is received, with a timeout of 500 ms at most");
            }
            new ControlSource(context.settings(), key, use, peers).follow(value.name());
        });
    }

    private void follow(String value) {
        if (followed.add(value)) {
            peers.stream()
                    .filter(peer -> value.startsWith(peer.name() + ".")
                            && peer.settings().has("kind"))
                    .forEach(peer ->
                            checkPublisher(peer, value.substring(peer.name().length() + 1)));
        }
    }

    private void checkPublisher(Peer peer, String name) {
        Settings own = peer.settings();
        switch (own.text("kind", null)) {
            case "switch" -> {
                if (!own.text("unknown", "").equals("unknown")) {
                    throw settings.error(
                            key,
                            peer.name() + " would hide that its values are unknown; give it unknown = \"unknown\"");
                }
                warnIfLate(own, "on_delay");
                warnIfLate(own, "off_delay");
                peer.reads().forEach(this::follow);
            }
            case "curve" -> peer.reads().forEach(this::follow);
            case "inputs" ->
                Stream.of("digital", "analog")
                        .filter(sort -> lists(own, sort, name))
                        .forEach(sort -> warnIfLate(own.table(sort).table(name), "filter"));
            case "signals" ->
                own.tables("receive").stream()
                        .filter(message ->
                                use == Use.PEDAL && lists(message, "signals", name) && !message.has("counter"))
                        .forEach(_ -> settings.warn(
                                key,
                                "its message has no counter, so a sender that hangs and repeats its last frame holds"
                                        + " the pedal where it was"));
            default -> {}
        }
    }

    private static boolean lists(Settings table, String key, String name) {
        return table.has(key) && table.table(key).keys().contains(name);
    }

    private void warnIfLate(Settings table, String delay) {
        if (use != Use.OTHER && table.duration(delay, "0 s", "0 s", "1 h").compareTo(HARMLESS_DELAY) > 0) {
            table.warn(
                    delay,
                    "this makes " + key + " late, so torque goes on after it should have ended; give 20 ms at most");
        }
    }
}
