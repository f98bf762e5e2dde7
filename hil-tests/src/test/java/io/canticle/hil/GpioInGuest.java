package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.canticle.car.ports.GpioChips;
import io.canticle.driver.gpio.GpioChip;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.driver.gpio.InterruptLine;
import io.canticle.linux.GpioChipFile;
import io.canticle.linux.GpioLineFile;
import io.canticle.realtime.MonotonicClock;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The library's GPIO on the kernel's character device. */
@EnabledIfSystemProperty(named = GuestMain.IN_GUEST, matches = "true")
class GpioInGuest {
    private GpioPeer peer;
    private GpioChip chip;

    @BeforeEach
    void open() throws Exception {
        peer = new GpioPeer();
        chip = GpioChips.open("");
    }

    @AfterEach
    void close() throws IOException {
        chip.close();
        peer.close();
    }

    @Test
    void inputsFollowTheirPullsAndTheWireAndOutputsBeginAndEndLow() {
        GpioInput up = chip.input(3, true);
        GpioInput down = chip.input(4, false);
        assertThat(List.of(up.isHigh(), down.isHigh())).containsExactly(true, false);
        peer.drive(3, false);
        peer.drive(4, true);
        assertThat(List.of(up.isHigh(), down.isHigh())).containsExactly(false, true);

        peer.leaveHigh(26);
        assertThat(List.of(chip.state(3), chip.state(5), chip.state(26), chip.state(28)))
                .map(Enum::name)
                .containsExactly("TAKEN", "INPUT", "LEFT_AS_OUTPUT", "TAKEN");
        GpioOutput enable = chip.output(26);
        assertThat(peer.state(26)).isEqualTo("out 0");
        enable.set(true);
        assertThat(peer.state(26)).isEqualTo("out 1");
        chip.close();
        assertThat(peer.state(26)).isEqualTo("out 0");
        assertThatThrownBy(() -> enable.set(true)).hasMessageContaining("GPIO 26");
    }

    @Test
    void anOutputThatWasPulledUpStaysLowWhenItBecomesAnInput() {
        try (GpioChip before = GpioChips.open("")) {
            assertThat(before.input(5, true).isHigh()).isTrue();
        }
        chip.output(5).set(true);
        chip.close();
        GpioChipFile strict = new GpioChipFile();
        GpioLineFile line = new GpioLineFile();
        assertThat(strict.open(GpioPeer.DEVICE.toString()) + strict.request(5, GpioChipFile.INPUT, "kernel", line))
                .isZero();
        line.close();
        strict.close();
        assertThat(peer.state(5)).isEqualTo("in 0");
    }

    @Test
    void saysWhyALineCannotBeOpened() {
        chip.output(26);
        assertThatThrownBy(() -> chip.input(26, true)).hasMessageContaining("another vcu holds it");
        assertThatThrownBy(() -> chip.output(28)).hasMessageContaining("the chip has lines 0 to 27");
        assertThatThrownBy(() -> GpioChips.open("other")).hasMessageContaining("/dev/gpiochip0 (gpio-peer)");
    }

    /** A sleep that no edge ended would outlast the test's patience. */
    @Test
    void aFallEndsASleepOnceAndNothingAllocates() throws InterruptedException {
        MonotonicClock clock = new MonotonicClock();
        InterruptLine line = (InterruptLine) chip.interruptLine(23);
        GpioOutput output = chip.output(26);
        assertThat(clock.wakeOn(line)).isTrue();
        Thread device = Thread.ofPlatform().start(() -> {
            LockSupport.parkNanos(200_000_000);
            peer.drive(23, false);
        });
        long beforeNs = clock.nanoTime();
        assertThat(clock.sleepUntilInterrupt(beforeNs + 120_000_000_000L)).isTrue();
        device.join();
        assertThat(line.isHigh()).isFalse();
        assertThat(line.sinceFallNs()).isBetween(0L, clock.nanoTime() - beforeNs);

        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        output.set(line.isHigh());
        long before = threads.getCurrentThreadAllocatedBytes();
        boolean woken = false;
        for (int i = 0; i < 200; i++) {
            output.set(line.isHigh() || i % 2 == 0);
            woken |= clock.sleepUntilInterrupt(clock.nanoTime() + 200_000);
            line.acknowledge();
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isZero();
        assertThat(woken).isFalse();
    }
}
