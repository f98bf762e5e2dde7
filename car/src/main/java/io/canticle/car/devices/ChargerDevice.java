package io.canticle.car.devices;

import io.canticle.can.CanFrame;

/** A TC charger. It is unplugged until a fault plugs it in, and stops after 5 s with no command. */
public final class ChargerDevice extends Device {
    private static final int COMMAND_LAPSES_MS = 5000;
    private static final double OHMS = 0.3;

    private final int address;
    private boolean plugged;
    private long pluggedMs;
    private long commandedMs = -COMMAND_LAPSES_MS;
    private double maxVolts;
    private double maxAmps;

    public ChargerDevice(DeviceWiring wiring) {
        super(wiring, 2);
        address = wiring.settings().integer("address", 0xE5, 0xE5, 0xE9);
    }

    public void setPlugged(boolean in) {
        plugged = in;
        pluggedMs = nowMs;
    }

    @Override
    void onFrame(CanFrame received) {
        if (plugged && received.id() == 0x1806_00F4 + 256 * address && received.dataLength() == 8) {
            commandedMs = nowMs;
            maxVolts = (256 * received.getByte(0) + received.getByte(1)) / 10.0;
            maxAmps = received.getByte(4) == 0 ? (256 * received.getByte(2) + received.getByte(3)) / 10.0 : 0;
        }
    }

    @Override
    void step() {
        if (plugged && (nowMs - pluggedMs) % 1000 == 1) {
            int decivolts = physics.highVoltage ? (int) (10 * (physics.volts() + OHMS * amps())) : 0;
            int deciamps = (int) (10 * amps());
            frame.extended(0x18FF_5000 + address)
                    .data(8, 0)
                    .setByte(0, decivolts / 256)
                    .setByte(1, decivolts)
                    .setByte(2, deciamps / 256)
                    .setByte(3, deciamps)
                    .setByte(4, status());
            send();
        }
    }

    private int status() {
        return (failing ? 0x02 : 0)
                | (physics.highVoltage ? 0 : 0x08)
                | (nowMs - commandedMs >= COMMAND_LAPSES_MS ? 0x10 : 0);
    }

    public double amps() {
        return plugged && status() == 0 ? Math.max(Math.min(maxAmps, (maxVolts - physics.volts()) / OHMS), 0) : 0;
    }
}
