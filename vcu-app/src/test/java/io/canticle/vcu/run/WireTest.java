package io.canticle.vcu.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.sim.SimulatedBus;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples' frames as another node sees them, and what the reports say of that. */
class WireTest {
    private static final long BIT_NS = 2000;

    @TempDir
    Path folder;

    private JsonObject report(String command, Object... args) throws IOException {
        Path json = folder.resolve("out.json");
        Vcu.run(Stream.concat(Stream.of(command, "--json", json), Stream.of(args))
                        .toArray())
                .assertStatus(0);
        return Vcu.json(json);
    }

    private Path example(String name, String from, String to) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        assertThat(Examples.read(name)).contains(from);
        return Files.writeString(folder.resolve(name), Examples.read(name).replace(from, to));
    }

    private static List<JsonObject> frames(JsonObject report) {
        return report.getAsJsonObject("wire").getAsJsonArray("frames").asList().stream()
                .map(JsonElement::getAsJsonObject)
                .toList();
    }

    private static long worstNs(JsonObject owner, String spread) {
        return owner.getAsJsonObject(spread).get("max").getAsLong();
    }

    @Test
    void everyFrameOfTheCarIsWithinABitTimeUnlessADeviceHasTheBusAndTorqueFollowsThePedalsAtOnce() throws IOException {
        JsonObject report = report("run", "--virtual-time");
        assertThat(frames(report))
                .hasSize(7)
                .noneMatch(frame -> frame.get("slot_ns").isJsonNull());
        assertThat(frames(report))
                .filteredOn(frame -> frame.get("bus").getAsString().equals("datalogger"))
                .hasSizeGreaterThan(2)
                .allMatch(frame -> worstNs(frame, "error_ns") <= BIT_NS);
        // The inverter's frames of up to 115 bits drift through the slots of its bus.
        assertThat(worstNs(report.getAsJsonObject("wire"), "error_ns")).isBetween(BIT_NS, 2 * 115 * BIT_NS);
        long torqueSlotNs = frames(report).getFirst().get("slot_ns").getAsLong();
        assertThat(frames(report).getFirst().get("name").getAsString()).isEqualTo("torque");
        assertThat(torqueSlotNs).isLessThan(600_000);
        // Three bytes take 68 bits with no stuffing and no gap, and 85 at most.
        assertThat(report.getAsJsonObject("wire")
                                .getAsJsonObject("inputs_to_torque_ns")
                                .get("p90")
                                .getAsLong()
                        - torqueSlotNs)
                .isBetween(68 * BIT_NS, 85 * BIT_NS);
    }

    @Test
    void withoutSlotsTheReportedErrorIsWhatAListenerMeasures() throws IOException {
        List<Long> startsNs = new ArrayList<>();
        CarRun car = new CarRun(text -> text.replace("[board]", "[board]\nslots = false"), CarRun.START);
        SimulatedBus wire = car.simulation.wire("datalogger");
        wire.monitor(frame -> {
            if (frame.id() == 0x601) {
                startsNs.add(wire.frameStartNs());
            }
        });
        car.runUntil(3.005);
        long seenNs = IntStream.range(1, startsNs.size())
                .mapToLong(i -> Math.abs(startsNs.get(i) - startsNs.get(i - 1) - 10_000_000))
                .max()
                .orElseThrow();
        assertThat(seenNs).isGreaterThan(5 * BIT_NS);
        assertThat(car.simulation.boards().getFirst().wireMeter.result().frames())
                .filteredOn(timing -> timing.frame().frame().id() == 0x601)
                .singleElement()
                .satisfies(timing -> assertThat(timing.error().maxNs()).isEqualTo(seenNs));
    }

    @ParameterizedTest
    @CsvSource({"2, '', 1", "2, --slots=off, 0", "1, '', 0", "1, --slots=on, 1"})
    void slotsAreOnFromVersion2AndTheCommandLineOverrides(int version, String option, int slotted) throws IOException {
        Files.writeString(folder.resolve("x.dbc"), "BO_ 2 Ours: 8 Us\nBA_ \"GenMsgCycleTime\" BO_ 2 10;\n");
        Path config = Files.writeString(
                folder.resolve("b.toml"),
                "version = " + version + "\n[buses.can]\nport = 'sim'\n[modules.d]\nkind = 'dbc'\ndbc = 'x.dbc'\n");
        JsonObject report = report("run", config, "--virtual-time", option.isEmpty() ? "--duration=1s" : option);
        assertThat(frames(report))
                .hasSize(1)
                .filteredOn(frame -> !frame.get("slot_ns").isJsonNull())
                .hasSize(slotted);
    }

    @Test
    void aPercentileNeedsTenSamplesBeyondIt() throws IOException {
        JsonObject lateness =
                report("run", "--virtual-time", "--duration=9990ms").getAsJsonObject("entry_lateness_ns");
        assertThat(lateness).hasToString("{\"samples\":999,\"p50\":0,\"p90\":0,\"p99\":null,\"p999\":null,\"max\":0}");
        assertThat(report("run", "--virtual-time")
                        .getAsJsonObject("entry_lateness_ns")
                        .get("p99")
                        .getAsLong())
                .isZero();
    }

    @Test
    void onThreeBoardsEachFrameIsNearItsSlotOnTheMastersClockAndWaitsForNoOther() {
        List<BoardConfig> configs = Stream.of("front.toml", "rear.toml", "dash.toml")
                .map(name ->
                        ConfigText.recorded(name, Examples.read(name), Map.of("car.dbc", Examples.read("car.dbc"))))
                .map(source -> new BoardConfig(source, false))
                .toList();
        try (Simulation simulation = new Simulation(configs, CarRun.script(CarRun.START))) {
            simulation.runUntil(500_000_000);
            Map<Integer, Long> phasesNs = new HashMap<>();
            IntStream.range(0, 3)
                    .forEach(board -> simulation
                            .host(board)
                            .slots()
                            .forEach((frame, slot) -> phasesNs.put(frame.frame().id(), slot.phaseNs())));
            SimulatedBus wire = simulation.wire("vehicle");
            List<Long> errorsNs = new ArrayList<>();
            List<Long> idleBeforeNs = new ArrayList<>();
            long[] lastEndNs = {0};
            wire.monitor(frame -> {
                if (phasesNs.containsKey(frame.id())) {
                    errorsNs.add(Math.abs(wire.frameStartNs() % 10_000_000 - phasesNs.get(frame.id())));
                    idleBeforeNs.add(wire.frameStartNs() - lastEndNs[0]);
                }
                lastEndNs[0] = frame.timestampNs();
            });
            simulation.runUntil(60_000_000_000L);
            assertThat(errorsNs).hasSizeGreaterThan(12_000);
            System.out.println("Three boards, worst start against its slot in ns: " + Collections.max(errorsNs));
            assertThat(Collections.max(errorsNs)).isLessThanOrEqualTo(25_000);
            assertThat(Collections.min(idleBeforeNs))
                    .as("a frame that waited follows after 3 bits")
                    .isGreaterThan(4 * BIT_NS);
        }
    }

    @Test
    void aWindowMovesTheSlotsAndOneThatIsSharedOrTooSmallIsReported() throws IOException {
        Path rear = example("rear.toml", "version", "version");
        String bus = "[buses.vehicle]";
        Path front = example("front.toml", bus, bus + "\nwindow = ['7 ms', '8 ms']");
        assertThat(frames(report("run", front, rear, "--virtual-time"))
                        .getFirst()
                        .get("slot_ns")
                        .getAsLong())
                .isEqualTo(7_025_000);

        example("front.toml", bus, bus + "\nwindow = ['1 ms', '1.1 ms']");
        assertThat(Vcu.run("plan", front, rear).err())
                .contains("window is full", "Pedals", "would meet", "write window = [");

        example("front.toml", bus, bus + "\nwindow = ['7 ms', '11 ms']");
        assertThat(Vcu.run("plan", front).assertStatus(2).err())
                .containsPattern("front.toml:\\d+: .*window.*within the tick");
    }

    @Test
    void aPeriodThatIsLostToAStallShowsAtTheWire() {
        CarRun car = new CarRun(CarRun.START, "at=1.001 s,for=25 ms,kind=stall").runUntil(2);
        assertThat(car.simulation.boards().getFirst().wireMeter.result().error().maxNs())
                .isGreaterThan(15_000_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"at=1 s,for=7 s", "at=1 s", "at=0 s", "at=0 s,for=7 s"})
    void everyPeriodOfAnOutageCountsWhetherItEndsOrNot(String when) {
        CarRun car = new CarRun(CarRun.START, when + ",kind=jam,target=datalogger").runUntil(10);
        assertThat(car.simulation.boards().getFirst().wireMeter.result().frames())
                .filteredOn(timing -> timing.frame().frame().id() == 0x601)
                .singleElement()
                .satisfies(timing -> assertThat(timing.error().samples()).isBetween(990L, 1000L))
                .satisfies(timing -> assertThat(timing.error().p50Ns()).isGreaterThan(6_000_000_000L));
    }

    @Test
    void pedalToTorqueIncludesTheTicksThatModulesOutOfOrderCost() {
        String pedals = "(?s)(\\[modules.pedals].*?)(\\[modules.drive].*?)(\\[modules.inverter].*?\n\n)";
        CarRun car = new CarRun(text -> text.replaceFirst(pedals, "$3$2$1"), CarRun.START + "5,50,50,0,0\n6,0,0,0,0\n")
                .runUntil(7);
        double zero = car.between(6, 7, 0x201).stream()
                .filter(seen -> seen.isTorque() && seen.torque() == 0)
                .findFirst()
                .orElseThrow()
                .time();
        assertThat(zero).isGreaterThan(6.02);
        assertThat(car.simulation
                                .boards()
                                .getFirst()
                                .wireMeter
                                .result()
                                .inputsToTorque()
                                .p50Ns()
                        / 1e9)
                .isCloseTo(zero - 6, within(1e-4));
    }
}
