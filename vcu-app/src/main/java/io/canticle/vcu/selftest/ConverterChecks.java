package io.canticle.vcu.selftest;

import io.canticle.can.PortException;
import io.canticle.car.config.AdcConfig;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.controls.PedalBox;
import io.canticle.car.support.Units;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.module.HostedModule;
import io.canticle.module.LineUse;
import io.canticle.scheduler.WaitingClock;
import io.canticle.vcu.report.Finding;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The converter: whether it answers, what each channel in use reads and how steadily, and how long a reading takes. */
record ConverterChecks(BoardParts parts, AdcConfig adc, SelftestResults results) {
    private static final int MOST_READINGS = 1000;
    private static final int LEAST_READINGS = 20;
    private static final long LONGEST_NS = 200_000_000;

    /** Readings that spread over more than this share of the full scale get a note. */
    private static final double NOISY = 0.03;

    /** A pedal that is further from its released reading than this share of its travel gets a note. */
    private static final double RELEASED = 0.05;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Readings(int[] sorted, long timeNs) {}

    void run(List<LineUse> uses) {
        try {
            IntFunction<AnalogInput> channels = parts.converter(adc);
            List<LineUse> used = uses.stream()
                    .filter(use -> use.kind() == LineUse.Kind.ANALOG_INPUT)
                    .toList();
            List<Readings> readings = (used.isEmpty()
                            ? IntStream.of(0)
                            : used.stream().mapToInt(LineUse::number))
                    .mapToObj(channel -> read(channels.apply(channel)))
                    .toList();
            if (readings.stream().anyMatch(each -> each.sorted[0] == AnalogInput.FAILED)) {
                results.add(Finding.failure(
                        "converter",
                        "no converter answers on " + adc.port().text() + ", or not every time",
                        "check its power, MISO and chip select; if all its inputs may be at 0 V,"
                                + " tie a spare one to VREF"));
                return;
            }
            long timeNs = readings.stream().mapToLong(Readings::timeNs).max().orElseThrow();
            results.add(new Finding("converter", "answers, in " + Units.time(timeNs) + " a reading", ""));
            results.setting("adc", "reading_time", Math.max(timeNs, 1000));
            IntStream.range(0, used.size()).forEach(i -> results.add(describe(used.get(i), readings.get(i).sorted)));
            compareSensors(used, readings);
        } catch (PortException e) {
            results.fail("converter", "", e);
        }
    }

    /** Wherever the accelerator stands, its two sensors must agree as they must in a run. */
    private void compareSensors(List<LineUse> used, List<Readings> readings) {
        List<Integer> channels = used.stream().map(LineUse::number).toList();
        for (int i = 0; i < parts.modules().size(); i++) {
            if (parts.modules().get(i).module() instanceof PedalBox box && box.channel(0) >= 0 && box.channel(1) >= 0) {
                ModuleConfig module = parts.config.modules.get(i);
                double apart = Math.abs(travel(box, 0, readings.get(channels.indexOf(box.channel(0))).sorted)
                        - travel(box, 1, readings.get(channels.indexOf(box.channel(1))).sorted));
                if (100 * apart > module.settings().quantity("max_disagreement", "10 %", "%", 1, 25)) {
                    results.add(Finding.failure(
                            module.name() + ": accelerator",
                            "its sensors are " + Math.round(100 * apart) + " points apart",
                            "check both sensors and their wires before you measure their counts again"));
                }
            }
        }
    }

    private static double travel(PedalBox box, int sensor, int[] sorted) {
        return (sorted[sorted.length / 2] - box.counts(sensor, 0))
                / (double) (box.counts(sensor, 100) - box.counts(sensor, 0));
    }

    /** The time is the 95th percentile of the later half, when the code has been compiled. */
    private Readings read(AnalogInput input) {
        WaitingClock clock = parts.clock(adc.port());
        int[] counts = new int[MOST_READINGS];
        long[] tookNs = new long[MOST_READINGS];
        long endNs = clock.nanoTime() + LONGEST_NS;
        int taken = 0;
        for (; taken < MOST_READINGS && (taken < LEAST_READINGS || endNs - clock.nanoTime() > 0); taken++) {
            long startNs = clock.nanoTime();
            counts[taken] = input.read();
            tookNs[taken] = clock.nanoTime() - startNs;
        }
        Arrays.sort(tookNs, taken / 2, taken);
        return new Readings(Arrays.stream(counts, 0, taken).sorted().toArray(), tookNs[taken - 1 - taken / 40]);
    }

    private Finding describe(LineUse use, int[] sorted) {
        int fullScale = (1 << adc.bits()) - 1;
        int median = sorted[sorted.length / 2];
        int spread = sorted[sorted.length - 1] - sorted[0];
        String subject = use.module() + "." + use.key();
        String state =
                "channel " + use.number() + " reads " + median + " of " + fullScale + ", with a spread of " + spread;
        String remedy =
                spread > NOISY * fullScale ? "it is noisy, or was moved; check its wire, ground and supply" : "";
        for (int i = 0; i < parts.modules().size(); i++) {
            HostedModule hosted = parts.modules().get(i);
            for (int sensor = 0; hosted.module() instanceof PedalBox box && sensor < PedalBox.SENSORS; sensor++) {
                if (hosted.name().equals(use.module()) && box.channel(sensor) == use.number()) {
                    double travel = travel(box, sensor, sorted);
                    state += String.format(Locale.ROOT, ": %d %% of its travel", Math.round(100 * travel));
                    double margin =
                            parts.config.modules.get(i).settings().quantity("range_margin", "10 %", "%", 1, 25) / 100;
                    if (travel < -margin || travel > 1 + margin) {
                        return Finding.failure(
                                subject,
                                state,
                                "that is outside its calibration; check its wire, or measure its counts again");
                    }
                    remedy = Math.abs(travel) > RELEASED && remedy.isEmpty()
                            ? "if the pedal is released, measure its counts again"
                            : remedy;
                }
            }
        }
        return new Finding(subject, state, remedy);
    }
}
