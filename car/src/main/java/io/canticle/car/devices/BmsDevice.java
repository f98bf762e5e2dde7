package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.messages.BmsLayout;
import io.canticle.car.messages.SwitchSignal;
import io.canticle.module.Settings;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The BMS that a {@code bms} table describes. Its relay closes a second after it is asked, or after power-up if it
 * takes no requests. It is built from the same table as the module, so it cannot show that the table is right for a
 * real BMS.
 */
public final class BmsDevice extends BatteryDevice {
    private static final int PRECHARGE_MS = 1000;
    private static final int REQUEST_LAPSES_MS = 500;

    private static final double DISCHARGE_AMPS = 250;
    private static final double CHARGE_AMPS = 60;
    private static final double CELSIUS = 32;

    private final BmsLayout layout;
    private final StatusSender[] statuses;
    private final ToDoubleFunction<String> measure = this::measure;
    private final boolean swapped;
    private final @Nullable AtomicBoolean requestLine;
    private final @Nullable AtomicBoolean highVoltageLine;
    private final boolean onIsHigh;
    private final Protection.@Nullable Receiver requests;
    private long askedMs = -REQUEST_LAPSES_MS;
    private int closingForMs;

    public BmsDevice(DeviceWiring wiring) {
        super(wiring, 16);
        Settings settings = wiring.settings();
        layout = new BmsLayout(settings);
        statuses = StatusSender.allOf(layout.status);
        swapped = layout.request != null && layout.request.looksSwapped();
        requestLine = line(wiring, "request_gpio");
        highVoltageLine = line(wiring, "high_voltage_gpio");
        onIsHigh = highVoltageLine == null
                || settings.text("high_voltage_on", "high").equals("high");
        Protection protection = layout.request == null
                ? null
                : layout.status.protection(layout.request.signal().message());
        requests = protection == null ? null : protection.receiver(Byte.MAX_VALUE);
    }

    private static @Nullable AtomicBoolean line(DeviceWiring wiring, String key) {
        return wiring.settings().has(key)
                ? wiring.lines().apply(wiring.settings().integer(key, null, 0, 1023))
                : null;
    }

    @Override
    boolean knowsFd() {
        return true;
    }

    /** Any request to open is obeyed, and one to close only if its checksum is right and its counter has moved. */
    @Override
    void onFrame(CanFrame received) {
        SwitchSignal request = layout.request;
        if (request != null && received.id() == request.signal().message().id()) {
            Protection.Result result = requests == null ? Protection.Result.SOUND : requests.check(received);
            if (!request.isOnIn(received, swapped)) {
                askedMs = nowMs - REQUEST_LAPSES_MS;
            } else if (result != Protection.Result.CORRUPT && result != Protection.Result.REPEATED) {
                askedMs = nowMs;
            }
        }
    }

    @Override
    void step() {
        boolean asked = (requestLine == null || requestLine.get())
                && (layout.request == null || nowMs - askedMs < REQUEST_LAPSES_MS);
        closingForMs = asked && !failing && !physics.isShutDown() && physics.charge > 0
                ? Math.min(closingForMs + 1, PRECHARGE_MS)
                : 0;
        physics.switchBattery(closingForMs == PRECHARGE_MS, welded);
        if (highVoltageLine != null) {
            highVoltageLine.set(physics.highVoltage == onIsHigh);
        }
        for (StatusSender status : statuses) {
            status.sendIfDue(this, physics.batteryOn, failing, measure);
        }
    }

    private double measure(String quantity) {
        return switch (quantity) {
            case "voltage" -> physics.terminalVolts();
            case "current" -> physics.amps;
            case "charge" -> 100 * physics.charge;
            case "discharge_limit" -> DISCHARGE_AMPS;
            case "charge_limit" -> CHARGE_AMPS;
            default -> CELSIUS;
        };
    }
}
