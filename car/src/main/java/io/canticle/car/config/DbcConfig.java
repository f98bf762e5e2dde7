package io.canticle.car.config;

import io.canticle.car.messages.DbcOverrides;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.signals.CyclicMessages;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Settings;
import io.canticle.text.InputException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;

/** Makes the board that {@code --dbc} stands for: one bus, and one module that sends the cyclic messages. */
public final class DbcConfig {
    private DbcConfig() {}

    /**
     * The options that describe the bus.
     *
     * @param bitrateGiven whether the user chose the bit rate, so that the file's is of no interest
     */
    public record PortChoice(PortName port, PortSettings settings, boolean bitrateGiven) {}

    /**
     * What is to be sent.
     *
     * @param changes the options {@code cycle}, {@code set} and {@code counter}, by those names
     */
    public record Choice(Path file, @Nullable String node, Map<String, List<String>> changes) {}

    public static BoardConfig of(
            Choice choice, PortChoice bus, SyncConfig.Overrides overrides, boolean toSend, Consumer<String> toUser) {
        PortName portName = bus.port();
        PortSettings port = bus.settings();
        Path file = choice.file();
        String node = choice.node();
        Map<String, Settings.Entry> keys = new HashMap<>();
        choice.changes().forEach((key, items) -> keys.put(key, new Settings.Entry(items, 0)));
        ConfigText source = ConfigText.generated(file.toString(), "");
        Dbc dbc = new DbcOverrides(source.dbc(file.toString()), new Settings(source, "--dbc", 0, keys)).dbc();
        Consumer<String> warnings = toUser.andThen(source.told::add);
        dbc.warnings().forEach(warnings);
        if (!bus.bitrateGiven() && dbc.bitrate().orElse(port.bitrate()) != port.bitrate()) {
            warnings.accept(file + " is written for " + Units.rate(dbc.bitrate().getAsInt()) + ", and "
                    + Units.rate(port.bitrate()) + " is in use; choose with --bitrate");
        }
        List<DbcMessage> messages = CyclicMessages.select(dbc, node, port.isFd(), warnings);
        if (toSend) {
            CyclicMessages.requireSome(dbc, node, port.isFd());
        }
        long tickUs = CyclicMessages.chooseTickUs(messages);
        if (messages.size() > BoardConfig.MAX_TASKS_PER_BUS) {
            throw new InputException(
                    file.toString(), "one bus can send 50,000 cyclic messages at most; choose a --node");
        }
        int tasks = Math.max(messages.size(), 1);
        source.standForOptions(asToml(choice, portName, port, tickUs, tasks));
        return new BoardConfig(source, false, overrides);
    }

    /** The options as a configuration's text, which a recording keeps. */
    private static String asToml(Choice choice, PortName portName, PortSettings port, long tickUs, int tasks) {
        StringBuilder text = new StringBuilder("version = " + BoardConfig.VERSION + "\n[board]\n");
        line(text, "tick", tickUs + " us");
        line(text, "tasks_per_bus", tasks);
        line(text, "stall_timeout", "off");
        text.append("[buses.can0]\ncritical = false\naccept_all = true\n");
        line(text, "port", portName.text());
        line(text, "bitrate", port.bitrate());
        line(text, "data_bitrate", port.isFd() ? port.dataBitrate() : null);
        line(text, "crystal", port.crystalHz());
        line(text, "sample_point", String.format(Locale.ROOT, "%.6f %%", 100 * port.samplePoint()));
        line(text, "spi_clock", port.spiClockHz());
        line(text, "int_gpio", port.interruptGpio());
        line(text, "baud", port.baud());
        text.append("[modules.dbc]\nkind = \"dbc\"\n");
        line(text, "dbc", choice.file().toString());
        line(text, "node", choice.node());
        new TreeMap<>(choice.changes())
                .forEach((key, items) -> line(
                        text,
                        key,
                        items.isEmpty()
                                ? null
                                : items.stream().map(DbcConfig::quoted).toList()));
        return text.toString();
    }

    private static void line(StringBuilder text, String key, @Nullable Object value) {
        if (value != null) {
            text.append(key)
                    .append(" = ")
                    .append(value instanceof String word ? quoted(word) : value)
                    .append('\n');
        }
    }

    private static String quoted(String word) {
        return "\"" + Toml.tomlEscape(word) + "\"";
    }
}
