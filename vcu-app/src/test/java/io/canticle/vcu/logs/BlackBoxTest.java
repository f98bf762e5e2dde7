package io.canticle.vcu.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.text.Quantities;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.RecordDecoder;
import io.canticle.vcu.mcap.McapReader;
import io.canticle.vcu.mcap.Topic;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class BlackBoxTest {
    private static final long CAP = BlackBox.LEAST_BYTES;
    private static final long SECOND_NS = 1_000_000_000;

    @TempDir
    Path folder;

    private final StringWriter said = new StringWriter();
    private final Console console = new Console(new PrintWriter(said), new PrintWriter(said), false);

    private long used() {
        return Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum();
    }

    /** Logs the example car in virtual time, with an error of its inverter at 6 s. Returns the most that was used. */
    private long drive(BlackBox box, Duration duration) {
        String text = Examples.read("car.toml") + CarRun.toToml("at=6 s,for=1 s,kind=device-error,target=inverter");
        BoardConfig config = new BoardConfig(
                ConfigText.recorded("car.toml", text, Map.of("car.dbc", Examples.read("car.dbc"))), false);
        try (Simulation car = new Simulation(List.of(config), CarRun.script(CarRun.START + "5,50,50,0,0\n"))) {
            Feed feed = new Feed(car.boards(), car.handControls(), car.world.clock, false);
            feed.setSink(new RecordDecoder(feed.catalog(), new FeedLog(feed.catalog(), box)));
            car.afterEachTick(feed::afterTick);
            box.beginRun("run " + System.nanoTime());
            feed.begin(0, 0);
            long most = 0;
            for (long second = 1; second <= duration.toSeconds(); second++) {
                car.runUntil(second * SECOND_NS);
                most = Math.max(most, used());
            }
            box.checkpoint();
            return Math.max(most, used());
        }
    }

    /** {@code -Dblackbox=24h} makes it a day. */
    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void theCapHoldsAndAnEarlyFaultIsSparedWithTheCarsValues() {
        Duration duration = Quantities.duration(System.getProperty("blackbox", "4min"));
        try (BlackBox box = new BlackBox(folder, CAP, console)) {
            long most = drive(box, duration);
            System.out.println("Simulated, " + duration + " in a black box of " + CAP + " bytes: " + most + " at most");
            assertThat(most).isBetween(CAP * 3 / 4, CAP);
        }
        assertThat(Vcu.run("faults", folder).assertStatus(0).out())
                .contains("s into the run: inverter: reports an error (128 = 0x80)")
                .containsPattern("inverter.torque +37.37 % +0 %");
        assertThat(said.toString()).isEmpty();
    }

    @Test
    void whenFaultsFillItTheOldestGoAndTheNewestFilesStay() throws IOException {
        try (BlackBox box = new BlackBox(folder, CAP, console)) {
            for (long second = 0; second < 400; second++) {
                box.write(Topics.EVENTS, second * SECOND_NS, "\"" + "x".repeat(100_000) + "\"");
                if (second < 300) {
                    box.onFault(second * SECOND_NS);
                }
                box.onEndOfTick(second * SECOND_NS);
                assertThat(used()).isLessThanOrEqualTo(CAP);
            }
        }
        List<Path> files = new BlackBoxFolder(folder).files();
        assertThat(files.stream()
                        .filter(BlackBoxFolder::isNearFault)
                        .mapToLong(file -> file.toFile().length())
                        .sum())
                .isBetween(CAP / 2, CAP * 3 / 4);
        assertThat(files.subList(files.size() - 5, files.size())).noneMatch(BlackBoxFolder::isNearFault);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 100_000})
    void aFileThatIsDamagedInTheMiddleIsLeftAsItIsAndSoAreOtherFiles(int at) throws IOException {
        Path mine = Files.writeString(folder.resolve("run"), "mine");
        try (BlackBox box = new BlackBox(folder, 100 * CAP, console)) {
            box.beginRun("one");
            IntStream.range(0, 3000).forEach(time -> box.write(Topics.EVENTS, time, "\"" + "x".repeat(1000) + "\""));
        }
        Path file = new BlackBoxFolder(folder).files().getLast();
        byte[] bytes = Files.readAllBytes(file);
        bytes[at] ^= 1;
        Files.write(file, bytes);
        new BlackBox(folder, 100 * CAP, console).close();
        assertThat(file).hasBinaryContent(bytes);
        assertThat(mine).hasContent("mine");
    }

    @Test
    void whatCouldNotBeWrittenIsListedAsAFault() throws IOException {
        Path place = folder.resolve("box");
        try (BlackBox box = new BlackBox(place, CAP, console)) {
            Files.move(place, folder.resolve("away"));
            box.write(Topics.EVENTS, 0, Topics.event(0, 0, "lost", false, false, 0));
            Files.move(folder.resolve("away"), place);
            box.write(Topics.EVENTS, 9 * SECOND_NS, Topics.event(0, 0, "kept", false, false, 0));
        }
        assertThat(Vcu.run("faults", place).assertStatus(0).out()).contains("lacks messages before this (1)");
    }

    private static List<Long> times(Path file, boolean whole) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            McapReader reader = new McapReader("x", new BufferedInputStream(in));
            List<Long> times = new ArrayList<>();
            for (McapReader.Message message = reader.next(); message != null; message = reader.next()) {
                times.add(message.timeNs());
            }
            assertThat(reader.isWhole()).isEqualTo(whole);
            return times;
        }
    }

    /** A power cut leaves the blocks of the last write old, new or zero, and the file at any length. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void afterAPowerCutTheNextStartMendsTheFileAndAllUpToTheLastCheckpointIsThere(int seed) throws IOException {
        Random random = new Random(seed);
        byte[][] states = new byte[2][];
        Path file;
        try (BlackBox box = new BlackBox(folder, CAP, console)) {
            for (int time = 0; time < 400; time++) {
                box.write(Topics.EVENTS, time, "\"" + "x".repeat(100) + "\"");
                if (time % 200 == 199) {
                    box.checkpoint();
                    states[time / 200] = Files.readAllBytes(
                            new BlackBoxFolder(folder).files().getLast());
                }
            }
            file = new BlackBoxFolder(folder).files().getLast();
        }
        byte[] torn = Arrays.copyOf(states[1], random.nextInt(states[0].length, states[1].length));
        byte[] old = Arrays.copyOf(states[0], torn.length);
        for (int at = 0; at < torn.length; at += 512) {
            System.arraycopy(random.nextInt(8) == 0 ? old : torn, at, torn, at, Math.min(512, torn.length - at));
        }
        Files.write(file, torn);
        assertThat(times(file, false)).hasSizeGreaterThanOrEqualTo(200);
        new BlackBox(folder, CAP, console).close();
        assertThat(times(file, true)).hasSizeGreaterThanOrEqualTo(200).isSorted();
    }

    @Test
    void withVeryManyValuesAFileStillHoldsManyTicksAndItsIndex() throws IOException {
        Topic wide = new Topic("/values", "wide", "\"" + "x".repeat(320_000) + "\"");
        try (BlackBox box = new BlackBox(folder, CAP, console)) {
            for (long tick = 1; tick <= 1000; tick++) {
                box.write(wide, tick * SECOND_NS / 100, "\"" + "x".repeat(30_000) + "\"");
                box.onEndOfTick(tick * SECOND_NS / 100);
                assertThat(used()).isLessThanOrEqualTo(CAP);
            }
            box.checkpoint();
            List<Path> files = new BlackBoxFolder(folder).files();
            assertThat(BlackBoxFolder.serialOf(files.getLast())).isLessThan(25);
            assertThat(Files.readString(files.getLast(), ISO_8859_1)).endsWith("MCAP0\r\n");
        }
        assertThat(said.toString()).containsOnlyOnce("raise --size");
    }
}
