package io.canticle.car.support;

import java.util.Locale;

/** How the program writes the constants of an enum. */
public final class Names {
    private Names() {}

    /** For JSON, such as {@code bus_off}. */
    public static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** For a person, such as {@code bus off}. */
    public static String words(Enum<?> constant) {
        return key(constant).replace('_', ' ');
    }
}
