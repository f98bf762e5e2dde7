package io.canticle.car.scenario;

import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.sim.SimulatedBus;
import java.util.Map;

/**
 * A DBC signal on a simulated bus. It is unknown before its first frame, and once three cycles have passed without one.
 */
final class SignalProbe implements Probe {
    private static final int STALE_CYCLES = 3;

    private final String name;
    private final SimulatedBus wire;
    private final DbcSignal signal;
    private final long staleNs;
    private Listener listener = (_, _) -> {};
    private double last = Double.NaN;
    private long lastNs;

    SignalProbe(SimulatedBus wire, DbcMessage message, DbcSignal signal) {
        name = message.name() + "." + signal.name();
        this.wire = wire;
        this.signal = signal;
        staleNs = message.cycleUs() == 0 ? Long.MAX_VALUE : STALE_CYCLES * 1000L * message.cycleUs();
        wire.monitor(frame -> {
            if (frame.id() == message.id() && frame.isExtended() == message.isExtended()) {
                // A multiplexed signal is only in some of its message's frames, so any of them keeps it fresh.
                lastNs = signal.isIn(frame) || signal.isMultiplexed() ? frame.timestampNs() : lastNs;
                if (signal.isIn(frame)) {
                    last = signal.get(frame);
                    listener.accept(lastNs, last);
                }
            }
        });
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public double read(long nowNs) {
        wire.catchUp();
        return nowNs - lastNs > staleNs ? Double.NaN : last;
    }

    @Override
    public String unit() {
        return signal.unit();
    }

    @Override
    public Map<Double, String> labels() {
        return signal.valueNames();
    }

    @Override
    public void onChange(Listener changed) {
        listener = changed;
    }
}
