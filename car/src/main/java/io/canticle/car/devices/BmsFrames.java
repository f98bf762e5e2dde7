package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.car.messages.BmsLayout;
import io.canticle.car.messages.SwitchSignal;
import io.canticle.module.Settings;

/** The frames of the BMS that a {@code bms} table describes. A request means what the DBC's labels say. */
final class BmsFrames extends BatteryFrames {
    private final BmsLayout layout;
    private final StatusFlags status;
    private final boolean swapped;

    BmsFrames(Settings settings) {
        super(settings);
        layout = new BmsLayout(settings);
        status = new StatusFlags(layout.status, timeoutMs);
        SwitchSignal request = layout.request;
        swapped = request != null && request.looksSwapped();
        takesRequests = request != null || settings.has("request_gpio");
        saysAll = layout.highVoltageValues.isEmpty() && !settings.has("high_voltage_gpio");
        if (request != null) {
            String cycle = request.signal().message().cycleUs() + " us";
            requestPeriodMs = Math.max(requestPeriodMs, InverterFrames.millis(request.table(), "period", cycle));
        }
    }

    @Override
    public Request onWire(CanFrame frame) {
        SwitchSignal request = layout.request;
        return request != null && SoundFrames.isOf(request.signal().message(), frame) && request.isOnIn(frame, swapped)
                ? Request.CLOSE
                : Request.NONE;
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        if (!status.hear(frame, nowMs)) {
            return false;
        }
        relay = status.on || layout.status.on == null ? Relay.CLOSED : Relay.OPEN;
        fault = status.hasFault();
        return true;
    }

    @Override
    public void forget() {
        super.forget();
        status.forget();
    }
}
