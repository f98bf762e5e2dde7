package io.canticle.car.messages;

import io.canticle.can.Protection;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Settings;
import org.jspecify.annotations.Nullable;

/** Reads a message's end-to-end protection for a module. */
public final class Protections {
    private Protections() {}

    /** Null if the message has none. Version 1 did not read these attributes, so a mistake there is only a warning. */
    public static @Nullable Protection of(Dbc dbc, DbcMessage message, Settings settings) {
        try {
            return message.protection().orElse(null);
        } catch (IllegalArgumentException e) {
            settings.refuseUnsafe("dbc", place(dbc, message) + "'s protection cannot be used: " + e.getMessage());
            return null;
        }
    }

    public static String place(Dbc dbc, DbcMessage message) {
        return dbc.file() + ":" + message.line() + ": " + message.name();
    }
}
