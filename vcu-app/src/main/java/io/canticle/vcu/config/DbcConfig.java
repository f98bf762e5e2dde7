package io.canticle.vcu.config;

import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.vcu.modules.CyclicMessages;
import io.canticle.vcu.ports.PortSettings;
import io.canticle.vcu.support.Units;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;

/** Writes the configuration that {@code --dbc} stands for: one bus, and one module that sends the cyclic messages. */
public final class DbcConfig {
    private DbcConfig() {}

    public static ConfigText of(
            Path file,
            @Nullable String node,
            PortSettings port,
            boolean bitrateGiven,
            boolean toSend,
            Consumer<String> warnings) {
        Dbc dbc = Dbc.read(file);
        dbc.warnings().forEach(warnings);
        if (!bitrateGiven && dbc.bitrate().orElse(port.bitrate()) != port.bitrate()) {
            warnings.accept(file + " is written for " + Units.rate(dbc.bitrate().getAsInt()) + ", and "
                    + Units.rate(port.bitrate()) + " is in use; choose with --bitrate");
        }
        List<DbcMessage> messages = CyclicMessages.select(dbc, node, warnings);
        if (toSend) {
            CyclicMessages.requireSome(dbc, node);
        }
        long tickUs = CyclicMessages.chooseTickUs(messages);
        for (DbcMessage message : messages) {
            if (CyclicMessages.nearestUs(message, tickUs) != message.cycleUs()) {
                warnings.accept(file + ":" + message.line() + ": " + message.name() + " is sent every "
                        + CyclicMessages.nearestUs(message, tickUs) + " us, the nearest that a tick comes to its "
                        + message.cycleUs() + " us");
            }
        }
        StringBuilder text = new StringBuilder("version = " + BoardConfig.VERSION + "\n[board]\n");
        line(text, "tick", tickUs + " us");
        line(text, "tasks_per_bus", Math.max(messages.size(), 1));
        line(text, "stall_timeout", "off");
        text.append("[buses.can0]\ncritical = false\naccept_all = true\n");
        line(text, "port", port.name().text());
        line(text, "bitrate", port.bitrate());
        line(text, "crystal", port.crystalHz());
        line(text, "sample_point", String.format(Locale.ROOT, "%.6f %%", 100 * port.samplePoint()));
        line(text, "spi_clock", port.spiClockHz());
        line(text, "int_gpio", port.interruptGpio());
        line(text, "baud", port.baud());
        text.append("[modules.dbc]\nkind = \"dbc\"\n");
        line(text, "dbc", file.toString());
        line(text, "node", node);
        return ConfigText.generated(file.toString(), text.toString());
    }

    private static void line(StringBuilder text, String key, @Nullable Object value) {
        if (value != null) {
            text.append(key)
                    .append(" = ")
                    .append(value instanceof String word ? "\"" + Toml.tomlEscape(word) + "\"" : value)
                    .append('\n');
        }
    }
}
