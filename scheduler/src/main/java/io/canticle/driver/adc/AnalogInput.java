package io.canticle.driver.adc;

import java.util.function.IntSupplier;

/** One channel of a converter. */
public interface AnalogInput {
    /** The converter did not answer. */
    int FAILED = -1;

    /** The most channels that a board can have: four converters of eight. */
    int CHANNELS = 32;

    /** The reading in counts, or {@link #FAILED}. */
    int read();

    /** The highest reading. */
    int fullScale();

    /** An input that asks {@code readings} on each read. They are in counts, or {@link #FAILED}. */
    static AnalogInput of(int fullScale, IntSupplier readings) {
        return new AnalogInput() {
            @Override
            public int read() {
                return readings.getAsInt();
            }

            @Override
            public int fullScale() {
                return fullScale;
            }
        };
    }
}
