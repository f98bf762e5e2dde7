package io.canticle.car.ports;

import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.driver.spi.SpiDevice;
import java.util.Optional;
import org.HdrHistogram.Histogram;
import org.agrona.concurrent.NanoClock;

/**
 * Times the transfers of a real SPI device against what the plan takes them to cost. It costs two readings of the clock
 * for each, and does not allocate. For the thread that polls the port.
 */
public final class SpiMeter {
    /** The transfers that are judged together. */
    private static final int WINDOW = 500;

    private static final long MOST_PERCENT = 100_000;

    /**
     * What a run's transfers cost.
     *
     * @param ratio the median of a transfer's time over its planned time
     * @param tooSlow whether most of some 500 transfers in a row were so slow that a slot's frame would start late
     */
    public record Result(double ratio, boolean tooSlow) {}

    private final SpiCosts planned;
    private final long bitNs;
    private final NanoClock clock;
    private final Histogram percents = new Histogram(MOST_PERCENT, 2);
    private int inWindow;
    private int slowInWindow;
    private boolean tooSlow;

    public SpiMeter(SpiCosts planned, long bitNs, NanoClock clock) {
        this.planned = planned;
        this.bitNs = bitNs;
        this.clock = clock;
    }

    /** Returns the device to use in its place. */
    public SpiDevice around(SpiDevice device) {
        return new SpiDevice() {
            @Override
            public boolean transfer(SpiBatch batch) {
                long startNs = clock.nanoTime();
                boolean done = device.transfer(batch);
                if (done) {
                    record(clock.nanoTime() - startNs, planned.transferNs(batch.commands(), batch.size()));
                }
                return done;
            }

            @Override
            public String name() {
                return device.name();
            }

            @Override
            public void close() {
                device.close();
            }
        };
    }

    private void record(long tookNs, long plannedNs) {
        percents.recordValue(Math.clamp(100 * tookNs / Math.max(plannedNs, 1), 0, MOST_PERCENT));
        // A slot is kept to within a bit. The tenth is for the error of the plan's three figures.
        slowInWindow += tookNs > plannedNs + plannedNs / 10 + bitNs ? 1 : 0;
        if (++inWindow == WINDOW) {
            tooSlow |= 2 * slowInWindow > WINDOW;
            inWindow = 0;
            slowInWindow = 0;
        }
    }

    /** The transfers so far came before the run. */
    public void forget() {
        percents.reset();
        inWindow = 0;
        slowInWindow = 0;
        tooSlow = false;
    }

    public boolean isTooSlow() {
        return tooSlow;
    }

    /** Empty if no transfer succeeded. */
    public Optional<Result> result() {
        return percents.getTotalCount() == 0
                ? Optional.empty()
                : Optional.of(new Result(percents.getValueAtPercentile(50) / 100.0, tooSlow));
    }
}
