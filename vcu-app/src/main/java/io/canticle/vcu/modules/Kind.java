package io.canticle.vcu.modules;

import io.canticle.module.ModuleContext;
import io.canticle.module.VehicleModule;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** The built-in modules, with what roll calls say of them. */
public enum Kind {
    PEDALS(1, 1, Pedals::new),
    DRIVE(1, 2, Drive::new),
    BAMOCAR(1, 3, Bamocar::new),
    KCLEAR(2, 1, Kclear::new),
    ELCON(2, 2, Elcon::new),
    RELAYS(3, 1, Relays::new),
    TELEMETRY(4, 1, () -> new DbcSender(true)),
    DBC(4, 2, () -> new DbcSender(false)),
    REMOTE(4, 3, Remote::new);

    private final int profile;
    private final int type;

    @SuppressWarnings("ImmutableEnumChecker") // Constructors, which hold nothing.
    private final Supplier<VehicleModule> maker;

    Kind(int profile, int type, Supplier<VehicleModule> maker) {
        this.profile = profile;
        this.type = type;
        this.maker = maker;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public VehicleModule make() {
        return maker.get();
    }

    void describe(ModuleContext context) {
        context.describe(profile, type);
    }

    public static Optional<Kind> of(int profile, int type) {
        return Arrays.stream(values())
                .filter(kind -> kind.profile == profile && kind.type == type)
                .findFirst();
    }
}
