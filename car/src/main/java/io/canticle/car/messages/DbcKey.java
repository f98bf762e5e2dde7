package io.canticle.car.messages;

import io.canticle.dbc.Dbc;
import io.canticle.module.Settings;

/** A module's key {@code dbc}. */
public final class DbcKey {
    private DbcKey() {}

    /** What the reader skipped is warned of, unless the key is not from a file: {@code --dbc} has said it already. */
    public static Dbc read(Settings settings) {
        Dbc dbc = Dbc.parse(settings.text("dbc", null), settings.file("dbc"));
        if (settings.line("dbc") > 0) {
            dbc.warnings().forEach(settings::warn);
        }
        return dbc;
    }
}
