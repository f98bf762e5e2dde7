package io.canticle.car.messages;

import io.canticle.module.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@code bms} table says each signal means. The module and its simulated device both read it. */
public final class BmsLayout {
    public final StatusLayout status;

    /** The conditions for high voltage that are on other modules' values. */
    public final List<Settings> highVoltageValues;

    /** It is on to close the relay. */
    public final @Nullable SwitchSignal request;

    public BmsLayout(Settings settings) {
        status = new StatusLayout(
                settings,
                "period",
                "voltage V",
                "current A",
                "charge %",
                "discharge_limit A",
                "charge_limit A",
                "temperature C");
        List<Settings> conditions = settings.tables("high_voltage");
        if (conditions.isEmpty() && !settings.has("high_voltage_gpio") && !settings.has("high_voltage_value")) {
            throw settings.error(
                    "high_voltage",
                    "give either high_voltage, such as { signal = \"State\", equals = \"closed\" }, or"
                            + " high_voltage_gpio");
        }
        highVoltageValues =
                conditions.stream().filter(table -> table.has("value")).toList();
        List<Settings> onSignals =
                conditions.stream().filter(table -> !table.has("value")).toList();
        if (onSignals.size() > 1) {
            throw onSignals.getLast().error("signal", "only one condition for high voltage can be on a signal");
        }
        onSignals.forEach(table -> status.readOn(table, "high voltage"));
        request = settings.has("request") ? SwitchSignal.of(status, settings.table("request"), "close", "open") : null;
        if (request != null && status.messages().contains(request.signal().message())) {
            throw settings.error(
                    "request",
                    "the BMS itself sends " + request.signal().message().name());
        }
    }
}
