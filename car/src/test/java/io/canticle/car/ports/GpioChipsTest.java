package io.canticle.car.ports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GpioChipsTest {
    private static final Path FIRST = Path.of("/dev/gpiochip0");
    private static final Path FIFTH = Path.of("/dev/gpiochip4");

    @Test
    void aRaspberryPisHeaderIsFoundByItsLabelWhateverItsNumber() {
        assertThat(GpioChips.choose("", Map.of(FIRST, "gpio-brcmstb@107d508500", FIFTH, "pinctrl-rp1")))
                .isEqualTo(FIFTH);
        assertThat(GpioChips.choose("", Map.of(FIRST, "pinctrl-bcm2711", FIFTH, "raspberrypi-exp-gpio")))
                .isEqualTo(FIRST);
    }

    @Test
    void anotherBoardsChipIsNeverGuessed() {
        Map<Path, String> two = Map.of(FIRST, "gpio0", FIFTH, "gpio4");
        assertThat(GpioChips.choose("", Map.of(FIFTH, "gpio4"))).isEqualTo(FIFTH);
        assertThat(GpioChips.choose("gpio4", two)).isEqualTo(FIFTH);
        assertThat(GpioChips.choose("gpiochip0", two)).isEqualTo(FIRST);
        assertThatThrownBy(() -> GpioChips.choose("", two)).hasMessageContaining("/dev/gpiochip4 (gpio4)");
        assertThatThrownBy(() -> GpioChips.choose("gpio5", Map.of(FIFTH, "gpio4")))
                .hasMessageContaining("cannot tell");
        assertThatThrownBy(() -> GpioChips.choose("", Map.of())).hasMessageContaining("no /dev/gpiochip");
    }
}
