package io.canticle.car.devices;

import io.canticle.car.config.ModuleConfig;
import java.util.Optional;

/** The list of the modules whose devices' frames can be read. Each gives nothing for any other module. */
public final class KnownFrames {
    private KnownFrames() {}

    public static Optional<InverterFrames> ofInverter(ModuleConfig module, String drive) {
        return switch (module.deviceKind()) {
            case BAMOCAR -> Optional.of(new BamocarFrames(module.settings()));
            case CASCADIA -> Optional.of(new CascadiaFrames(module.settings()));
            case AMK -> Optional.of(new AmkFrames(module.settings()));
            case INVERTER -> Optional.of(new DbcInverterFrames(module.settings()));
            case SIGNALS -> SignalsInverterFrames.of(module, drive);
            case null, default -> Optional.empty();
        };
    }

    public static Optional<BatteryFrames> ofBattery(ModuleConfig module) {
        return switch (module.deviceKind()) {
            case KCLEAR -> Optional.of(new KclearFrames(module.settings()));
            case BMS -> Optional.of(new BmsFrames(module.settings()));
            case null, default -> Optional.empty();
        };
    }
}
