package io.canticle.driver.slcan;

import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.CanFrame;
import io.canticle.can.PortCounter;
import io.canticle.can.PortException;
import io.canticle.can.PortState;
import io.canticle.driver.slcan.FakeFirmware.Model;
import io.canticle.testing.Await;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class SlcanPortTest {
    private static final long MINUTE_NS = 60_000_000_000L;

    private FakeFirmware firmware;
    private FakeAdapter adapter;
    private SlcanPort port;

    private void open(Model model, SlcanSettings settings) throws IOException {
        firmware = new FakeFirmware(model);
        adapter = new FakeAdapter(firmware);
        port = adapter.open(settings);
    }

    @AfterEach
    void close() throws IOException {
        if (port != null) {
            port.close();
        }
        adapter.close();
    }

    private void awaitCount(PortCounter counter, long count) {
        Await.until(() -> port.counters().get(counter) >= count, port);
    }

    @ParameterizedTest
    @CsvSource({
        "LAWICEL, 500000, false, V C S6 O C",
        "LAWICEL, 800000, true, V C S7 L C",
        "CANABLE_1, 750000, false, V C S7 M0 A1 O C",
        "CANABLE_2, 83300, true, V C S9 M1 A1 O C"
    })
    void speaksEachFirmwaresDialect(Model model, int bitrate, boolean listenOnly, String commands) throws IOException {
        open(model, SlcanPort.builder(bitrate).listenOnly(listenOnly));
        assertThat(port.send(frame("123#"))).isEqualTo(!listenOnly);
        port.close();
        Await.until(() -> firmware.heard.lastIndexOf("C") > 1);
        assertThat(String.join(" ", firmware.heard)).isEqualTo(commands);
    }

    @ParameterizedTest
    @CsvSource({"LAWICEL, 750000, Lawicel", "CANABLE_1, 83333, CANable 1"})
    void refusesARateThatThisFirmwareWouldTakeForAnother(Model model, int bitrate, String name) {
        assertThatThrownBy(() -> open(model, SlcanPort.builder(bitrate)))
                .isInstanceOf(PortException.class)
                .hasMessageContaining(name + " firmware has no setting for " + bitrate);
    }

    @ParameterizedTest
    @EnumSource(names = {"LAWICEL", "CANABLE_1", "ANSWERING_CANABLE_1"})
    void sendsTheMostUrgentFirstWithOrWithoutAnswers(Model model) throws IOException {
        open(model, SlcanPort.builder(500_000));
        Stream.of("300#01", "300#02", "00000001#R3").forEach(text -> port.send(frame(text), MINUTE_NS));
        awaitCount(PortCounter.SENT, 3);
        Await.until(() -> firmware.heard.contains("t300102"));
        assertThat(firmware.heard).endsWith("R000000013", "t300101", "t300102");
    }

    @Test
    void aRefusedFrameAndTheAdaptersOwnTroublesAreCounted() throws IOException {
        open(Model.LAWICEL, SlcanPort.builder(500_000));
        firmware.frameAnswer = "\007";
        port.send(frame("123#"), MINUTE_NS);
        awaitCount(PortCounter.SEND_FAILED, 1);
        firmware.status = "FA8\r";
        awaitCount(PortCounter.OVERFLOWS, 1);
        awaitCount(PortCounter.BUS_ERRORS, 1);
        Await.until(() -> port.state() == PortState.PASSIVE, port);
        assertThat(port.counters().get(PortCounter.SENT)).isZero();
    }

    @Test
    void aLostAnswerCostsOneFrameAndNotTheConnection() throws IOException {
        open(Model.LAWICEL, SlcanPort.builder(500_000));
        firmware.frameAnswer = "";
        port.send(frame("123#"), MINUTE_NS);
        awaitCount(PortCounter.SEND_FAILED, 1);
        firmware.frameAnswer = "\r";
        port.send(frame("124#"), MINUTE_NS);
        awaitCount(PortCounter.SENT, 1);
        assertThat(port.counters().get(PortCounter.DEVICE_FAULTS)).isZero();
    }

    @Test
    void anAdapterThatRestartedIsOpenedAgainAndAGarbledStatusShiftsNoAnswer() throws IOException {
        open(Model.LAWICEL, SlcanPort.builder(500_000));
        firmware.status = "F04\r";
        Await.until(() -> port.state() == PortState.WARNING, port);
        firmware.status = "F0?\r";
        awaitCount(PortCounter.MALFORMED, 1);
        firmware.status = "\007";
        port.send(frame("123#"), MINUTE_NS);
        awaitCount(PortCounter.SENT, 1);
        awaitCount(PortCounter.DEVICE_FAULTS, 1);
        Await.until(() -> Collections.frequency(firmware.heard, "O") == 2, port);
    }

    @Test
    void anAdapterThatStaysSilentIsNotTakenForAnotherFirmware() throws IOException {
        open(Model.LAWICEL, SlcanPort.builder(500_000));
        firmware.mute = true;
        adapter.unplug();
        Await.until(() -> port.problem().contains("does not answer"), port);
        assertThat(port.state()).isEqualTo(PortState.DOWN);
        assertThat(firmware.heard).containsOnlyOnce("O");
    }

    @Test
    void splitLinesAreJoinedAndMalformedOnesCounted() throws IOException {
        open(Model.CANABLE_2, SlcanPort.builder(500_000));
        for (String piece : List.of(
                "t12", "31A", "A\r\nt12X0\r\u00FF\u0000junk\rd1239", "00".repeat(12) + "\rO\rT0000", "00011BB0123\r")) {
            adapter.say(piece);
            LockSupport.parkNanos(2_000_000);
        }
        awaitCount(PortCounter.RECEIVED, 2);
        awaitCount(PortCounter.MALFORMED, 2);
        CanFrame frame = new CanFrame();
        assertThat(port.receive(frame) ? frame : null).hasToString("123#AA");
        assertThat(port.receive(frame) ? frame : null).hasToString("00000001#BB");
        assertThat(port.counters()).hasToString("{received=2, malformed=2, filtered=1}");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterBeingUnpluggedOrFallingSilentItReconnectsAndSendsNothingStale(boolean unplugged) throws IOException {
        open(Model.LAWICEL, SlcanPort.builder(500_000));
        if (unplugged) {
            adapter.unplug();
        } else {
            firmware.mute = true;
        }
        awaitCount(PortCounter.DEVICE_FAULTS, 1);
        firmware.mute = false;
        port.send(frame("201#90FF7F"), 1);
        port.send(frame("201#900000"), MINUTE_NS);
        awaitCount(PortCounter.SENT, 1);
        assertThat(firmware.heard).endsWith("O", "t2013900000").doesNotContain("t201390FF7F");
        assertThat(port.counters()).hasToString("{offered=2, sent=1, expired=1, device_faults=1}");
    }
}
