package io.canticle.car.config;

import io.canticle.car.batteries.Bms;
import io.canticle.car.batteries.Elcon;
import io.canticle.car.batteries.Kclear;
import io.canticle.car.controls.Drive;
import io.canticle.car.controls.Limiter;
import io.canticle.car.controls.Pedals;
import io.canticle.car.inverters.Amk;
import io.canticle.car.inverters.Bamocar;
import io.canticle.car.inverters.Cascadia;
import io.canticle.car.inverters.DbcInverter;
import io.canticle.car.signals.CurveModule;
import io.canticle.car.signals.DbcSender;
import io.canticle.car.signals.Inputs;
import io.canticle.car.signals.Relays;
import io.canticle.car.signals.Remote;
import io.canticle.car.signals.Signals;
import io.canticle.car.signals.Switch;
import io.canticle.module.VehicleModule;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;

/** The one list of the built-in modules, and what roll calls say of each. */
@SuppressWarnings("ImmutableEnumChecker") // Constructors, which hold nothing.
public enum Kind {
    PEDALS(1, 1, Pedals::new),
    DRIVE(1, 2, Drive::new),
    BAMOCAR(1, 3, Bamocar::new),
    CASCADIA(1, 4, Cascadia::new),
    AMK(1, 5, Amk::new),
    LIMITER(1, 6, Limiter::new),
    INVERTER(1, 7, DbcInverter::new),
    KCLEAR(2, 1, Kclear::new),
    ELCON(2, 2, Elcon::new),
    BMS(2, 3, Bms::new),
    RELAYS(3, 1, Relays::new),
    INPUTS(3, 2, Inputs::new),
    SWITCH(3, 3, Switch::new),
    CURVE(3, 4, CurveModule::new),
    TELEMETRY(4, 1, () -> new DbcSender(true)),
    DBC(4, 2, () -> new DbcSender(false)),
    REMOTE(4, 3, Remote::new),
    SIGNALS(4, 4, Signals::new);

    public final int profile;
    public final int type;

    private final Supplier<VehicleModule> module;

    Kind(int profile, int type, Supplier<VehicleModule> module) {
        this.profile = profile;
        this.type = type;
        this.module = module;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    public VehicleModule make() {
        return module.get();
    }

    public static Optional<Kind> of(int profile, int type) {
        return Arrays.stream(values())
                .filter(kind -> kind.profile == profile && kind.type == type)
                .findFirst();
    }

    /** Whether its key {@code status_period} gives the period of the message of this name. */
    public boolean hasStatusPeriod(String message) {
        return this == KCLEAR
                || this == AMK
                || this == INVERTER
                || (this == CASCADIA && message.matches("states|fault codes"));
    }
}
