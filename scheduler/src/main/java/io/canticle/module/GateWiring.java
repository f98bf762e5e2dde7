package io.canticle.module;

import io.canticle.text.Text;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which values a {@link TorqueGate} takes as requests, and which as its reference. All of it is set-up. */
final class GateWiring {
    /** No inverter is commanded less often. */
    private static final Duration SHOWN_FOR = Duration.ofMillis(500);

    /** What one motor is asked for, and the reports that name who asked. */
    static final class Request {
        final ValueCell value;
        final Event cut;
        final Event notTurning;
        final Interlock lasting;
        final Value givenOut;

        Request(ValueCell value, Event cut, Event notTurning, Interlock lasting, Value givenOut) {
            this.givenOut = givenOut;
            this.value = value;
            this.cut = cut;
            this.notTurning = notTurning;
            this.lasting = lasting;
        }
    }

    final ValueCell askedState;

    // Until the board's drive has been found, or if it has none, these are of the module that the settings name.
    ValueCell driveState;
    ValueCell driveTorque;

    @Nullable
    ValueCell pedalTorque;

    /** What the gate last allowed, for people to see. */
    final Value allowedOut;

    private final ModuleContext context;
    private final HostParts board;
    private final Settings settings;
    private final List<String> torques;
    private final Map<String, Event> reports = new HashMap<>();
    private int requests;

    GateWiring(ModuleContext context, HostParts board) {
        this.context = context;
        this.board = board;
        settings = context.settings();
        String drive = settings.text("drive", "drive");
        torques = settings.texts("torques");
        driveTorque = read(drive + ".torque", "drive", "%");
        askedState = read(drive + ".state", "drive", "");
        allowedOut = context.publish("gate_allows", "%", SHOWN_FOR);
        driveState = askedState;
    }

    private ValueCell read(String name, String key, String unit) {
        context.read(name, settings, key, value -> {
            if (!unit.isEmpty() && !value.unit().isEmpty() && !value.unit().equals(unit)) {
                String cause = value.name() + " is in " + Text.quote(value.unit()) + ", and this must be in " + unit;
                if (key.equals("torques")) {
                    throw settings.error(key, cause);
                }
                settings.warn(key, cause);
            }
        });
        return board.value(name);
    }

    Request nextRequest() {
        String name = requests < torques.size() ? torques.get(requests) : settings.text("drive", "drive") + ".torque";
        ValueCell value = read(name, requests++ < torques.size() ? "torques" : "drive", "%");
        String asker = name.replaceFirst("\\..*", "");
        // Motors are cut together, so this one's request may not be the one that is too large.
        Interlock lasting = board.interlocks.add(
                context.fault(asker + " keeps asking for what the driver does not, so the drive ends"));
        lasting.set(false);
        return new Request(
                value,
                report("cut the torque that " + asker + " asked for, in %"),
                report("gave none of the regeneration that " + asker
                        + " asked for, to a motor that is not known to turn forwards"),
                lasting,
                context.publish("gate_gives" + requests, "%", SHOWN_FOR));
    }

    private Event report(String text) {
        return reports.computeIfAbsent(text, context::fault);
    }

    /** After the module's {@code init}. */
    void requireEachMotor() {
        if (requests == 0) {
            throw settings.error("an inverter's module must add its motors to the gate");
        }
        if (settings.has("torques") && torques.size() != requests) {
            throw settings.error(
                    "torques",
                    "list one value for each motor, of which there " + (requests == 1 ? "is 1" : "are " + requests));
        }
    }

    /** The pedals are null if the drive has none that are checked. */
    void obey(String drive, @Nullable String pedals) {
        driveState = board.value(drive + ".state");
        driveTorque = board.value(drive + ".torque");
        pedalTorque = pedals == null ? null : board.value(pedals + ".torque");
    }
}
