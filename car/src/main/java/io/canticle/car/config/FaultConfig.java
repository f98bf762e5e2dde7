package io.canticle.car.config;

import io.canticle.driver.adc.AnalogInput;
import io.canticle.module.Settings;
import io.canticle.text.Quantities;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/**
 * {@code [[faults]]}: something that goes wrong in a simulation.
 *
 * @param forNs how long it lasts, where that means anything
 * @param target a module's or a bus's name, or empty
 * @param channel a converter's, or the place of a motor
 * @param level a wheel's grip in %, a sensor's reading, a crystal's frequency, the line that an INT pin is really wired
 *     to, or the microseconds that a slow module takes
 */
public record FaultConfig(Type type, long atNs, long forNs, String target, int channel, int level, Settings settings) {
    /** What a fault's target is. */
    public enum Target {
        NOTHING,
        MODULE,
        BUS
    }

    public enum Type {
        SILENT(Target.MODULE),
        DEVICE_ERROR(Target.MODULE),
        DEVICE_RESET(Target.MODULE),
        WRITE_PROTECTED(Target.MODULE),
        FACTORY_SETTINGS(Target.MODULE),
        RECYCLE_POWER(Target.MODULE),
        SLIPPERY(Target.MODULE),
        WELDED(Target.MODULE),
        PLUG_IN(Target.MODULE),
        THROW(Target.MODULE),
        SLOW(Target.MODULE),
        BUS_OFF(Target.BUS),
        JAM(Target.BUS),
        CHIP_RESET(Target.BUS),
        SPI_LOST(Target.BUS),
        WRONG_CRYSTAL(Target.BUS),
        INT_MISWIRED(Target.BUS),
        SHUTDOWN_OPEN(Target.NOTHING),
        ADC_LOST(Target.NOTHING),
        SENSOR(Target.NOTHING),
        STALL(Target.NOTHING),
        REBOOT(Target.NOTHING);

        private final Target target;

        Type(Target target) {
            this.target = target;
        }

        public Target target() {
            return target;
        }

        /** Whether it is a fault of a bus or of the shutdown circuit, which all boards share. */
        public boolean isOnTheWire() {
            return this == BUS_OFF || this == JAM || this == SHUTDOWN_OPEN;
        }

        /** Whether it is a fault of the board's own parts or their wiring, which a self-test should find. */
        public boolean isInTheBoard() {
            return this == SPI_LOST
                    || this == WRONG_CRYSTAL
                    || this == INT_MISWIRED
                    || this == ADC_LOST
                    || this == SENSOR;
        }

        public String key() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    public static Type typeOf(Settings settings) {
        List<String> keys = Arrays.stream(Type.values()).map(Type::key).toList();
        return Type.values()[keys.indexOf(settings.choice("kind", null, keys))];
    }

    static FaultConfig read(Settings settings, Collection<String> modules, Collection<String> buses) {
        Type type = typeOf(settings);
        boolean stopsTheLoop = type == Type.STALL || type == Type.REBOOT;
        FaultConfig fault = new FaultConfig(
                type,
                settings.duration("at", null, "0 s", "10000 h").toNanos(),
                settings.duration(
                                "for", stopsTheLoop ? null : "10000 h", "1 ms", type == Type.STALL ? "5 s" : "10000 h")
                        .toNanos(),
                type.target == Target.NOTHING
                        ? ""
                        : settings.choice("target", null, type.target == Target.BUS ? buses : modules),
                type == Type.SENSOR
                        ? settings.integer("channel", null, 0, AnalogInput.CHANNELS - 1)
                        : type == Type.SLIPPERY ? settings.integer("motor", 1, 1, 4) - 1 : 0,
                level(type, settings),
                settings);
        settings.rejectUnknown();
        return fault;
    }

    private static int level(Type type, Settings settings) {
        return switch (type) {
            case SENSOR -> settings.integer("reading", null, 0, 4095);
            case SLIPPERY -> (int) settings.quantity("grip", null, "%", 0, 100);
            case SLOW ->
                (int) (settings.duration("takes", null, "1 us", "500 ms").toNanos() / 1000);
            case INT_MISWIRED -> settings.integer("gpio", null, 0, 1023);
            case WRONG_CRYSTAL -> {
                int crystalHz = settings.parsed("crystal", null, Quantities::frequency);
                if (crystalHz < 1_000_000 || crystalHz > 25_000_000) {
                    throw settings.error("crystal", "an MCP2515's crystal is 1 to 25 MHz");
                }
                yield crystalHz;
            }
            default -> 0;
        };
    }
}
