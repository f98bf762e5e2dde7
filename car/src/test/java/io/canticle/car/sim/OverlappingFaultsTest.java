package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.CarRun;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The end of one fault does not end another. */
class OverlappingFaultsTest {
    @ParameterizedTest
    @CsvSource({
        "silent, bms, 0x186040F3",
        "jam, bms, 0x186040F3",
        "bus-off, bms, 0x186040F3",
        "spi-lost, datalogger, 0x600"
    })
    void aShortFaultWithinALongOneChangesNothing(String kind, String target, int id) {
        String fault = ",kind=" + kind + ",target=" + target;
        CarRun car = new CarRun("", "at=1 s,for=3 s" + fault, "at=2 s,for=100 ms" + fault).runUntil(5);
        assertThat(car.between(1.01, 4, id)).isEmpty();
        assertThat(car.between(4, 5, id)).isNotEmpty();
    }

    @Test
    void aChargerStaysPluggedIn() {
        String fault = ",kind=plug-in,target=charger";
        CarRun car = new CarRun("", "at=1 s,for=3 s" + fault, "at=1500 ms,for=100 ms" + fault).runUntil(6);
        assertThat(car.between(0, 6, 0x18FF50E5))
                .map(seen -> (int) (10 * seen.time()))
                .containsExactly(10, 20, 30);
    }

    @Test
    void ofTwoReadingsForOneChannelTheNewerCountsAndThenTheOlderAgain() {
        String fault = ",kind=sensor,channel=2,reading=";
        CarRun car = new CarRun("", "at=1 s,for=3 s" + fault + "820", "at=2 s,for=1 s" + fault + "120").runUntil(5);
        assertThat(Stream.of(0.5, 1.5, 2.5, 3.5, 4.5).map(time -> car.pin(CarRun.BRAKE_LIGHT, time)))
                .containsExactly(false, true, false, true, false);
    }

    @Test
    void aRebootDoesNotPlugAChipBackIn() {
        CarRun car = new CarRun("", "at=1 s,for=3 s,kind=spi-lost,target=datalogger", "at=2 s,for=100 ms,kind=reboot")
                .runUntil(5);
        assertThat(car.between(1.01, 4, 0x600)).isEmpty();
        assertThat(car.between(4, 5, 0x600)).isNotEmpty();
    }
}
