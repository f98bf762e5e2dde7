package io.canticle.car.batteries;

import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.util.List;

/**
 * One module's request for high voltage. If the value becomes unknown the relay opens, and the request counts again
 * only after it has been 0.
 */
final class HighVoltageRequest {
    private final Value value;
    private boolean stood;
    private boolean lapsed;

    private HighVoltageRequest(Value value) {
        this.value = value;
    }

    /** Those of the modules that the key {@code serves} names. */
    static HighVoltageRequest[] served(ModuleContext context) {
        Settings settings = context.settings();
        List<String> users = settings.has("serves") ? settings.texts("serves") : List.of("drive");
        return users.stream()
                .map(user -> new HighVoltageRequest(context.read(user + ".wants_high_voltage")))
                .toArray(HighVoltageRequest[]::new);
    }

    boolean stands() {
        double wish = value.get();
        lapsed = wish != 0 && (lapsed || (stood && wish != 1));
        stood = wish == 1 && !lapsed;
        return stood;
    }
}
