package io.canticle.vcu.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.module.ModuleContext;
import io.canticle.module.Role;
import io.canticle.module.Silence;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.support.Console;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code vcu check} on logs that are written here, byte by byte. */
class CheckTest {
    private static final String DBC = """
        BU_: BMS VCU
        BO_ 256 Pack: 8 BMS
         SG_ Current : 7|16@0- (0.1,0) [-500|500] "A" VCU
         SG_ Heat : 23|8@0+ (1,0) [-40|125] "C" VCU
         SG_ Charge : 31|8@0+ (1,0) [0|255] "%" VCU
         SG_ Relay : 39|8@0+ (1,0) [0|255] "" VCU
         SG_ Alive : 48|4@1+ (1,0) [0|15] "" VCU
         SG_ Sum : 56|8@1+ (1,0) [0|255] "" VCU
        BO_ 512 Fan: 1 BMS
         SG_ Speed : 0|8@1+ (1,0) [0|255] "" VCU
        BO_ 768 Lamp: 1 VCU
         SG_ On : 0|8@1+ (1,0) [0|1] "" BMS
        BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;
        BA_ "GenMsgCycleTime" BO_ 256 100;
        BA_ "GenMsgCycleTime" BO_ 768 100;
        """;
    private static final String BOARD = """
        version = 2
        buses.battery.port = "sim"
        buses.body.port = "sim"
        gpio.port = "sim"
        [modules.bms]
        kind = "bms"
        bus = "battery"
        dbc = "car.dbc"
        counter = "Alive"
        checksum = { signal = "Sum", kind = "sum" }
        high_voltage = { signal = "Relay", bits = 1 }
        fault = { signal = "Relay", bits = 8 }
        current = "Current"
        charge = "Charge"
        temperature = "Heat"
        """;
    private static final String FAN = """
        [modules.fan]
        kind = "signals"
        bus = "body"
        dbc = "car.dbc"
        receive = [{ message = "Fan", timeout = "500 ms", signals.speed = "Speed" }]
        send = [{ message = "Lamp" }]
        """;

    @TempDir
    Path folder;

    private String board = BOARD;
    private final List<String> lines = new ArrayList<>();

    /** Stores a frame in its handler, and publishes it from a task. */
    public static final class Own implements VehicleModule {
        private int stored;

        @Override
        public void init(ModuleContext context) {
            Silence silence = context.silence("silent", Duration.ofMillis(250));
            Value level = context.publish("level", "V", Duration.ofMillis(20));
            context.bus().on(0x7A, false, frame -> {
                stored = 1000 / frame.getByte(0);
                level.set(0);
                silence.heard();
            });
            context.bus().every(context.tick(), "publish", () -> level.set(stored));
        }
    }

    /** A team's own module for a charger. */
    public static final class OwnCharger implements VehicleModule {
        @Override
        public void init(ModuleContext context) {
            context.role(Role.CHARGER);
            context.bus().expect("status", new CanFrame().standard(0x7B).data(8, 0), Duration.ofSeconds(1));
            context.bus().on(0x7B, false, _ -> {});
        }
    }

    /** Adds a frame for each period from {@code fromMs} up to {@code toMs}. It is made from its number. */
    private void send(String bus, int fromMs, int toMs, int periodMs, IntFunction<String> frame) {
        for (int ms = fromMs; ms < toMs; ms += periodMs) {
            lines.add(String.format(
                    Locale.ROOT, "(%06d.%03d000) %s %s", ms / 1000, ms % 1000, bus, frame.apply(ms / periodMs)));
        }
        lines.sort(null);
    }

    private void sendPack(int fromMs, int toMs, IntFunction<String> frame) {
        send("battery", fromMs, toMs, 100, frame);
    }

    /** 30 A and a little, 25 C, 80 %, and the relay closed. */
    private static String good(int number) {
        return pack(1, 44 + number % 7, 25, 80, 1, 0, number % 16);
    }

    private static String pack(int... bytes) {
        return "100#" + hex(bytes) + hex(IntStream.of(bytes).sum());
    }

    private static String hex(int... bytes) {
        return IntStream.of(bytes)
                .mapToObj(one -> HexFormat.of().toHexDigits((byte) one))
                .collect(Collectors.joining());
    }

    private Vcu check(String... options) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), DBC);
        Path config = Files.writeString(folder.resolve("car.toml"), board);
        Path log = Files.write(folder.resolve("car.log"), lines);
        return Vcu.run(Stream.concat(Stream.of("check", config, "--log", log), Stream.of(options))
                .toArray());
    }

    /** The report, with the spaces of its tables taken out. */
    private String report(int status, String... options) throws IOException {
        return check(options).assertStatus(status).out().replaceAll(" +", " ");
    }

    @Test
    void trafficThatAgreesPassesWithItsFigures() throws IOException {
        sendPack(0, 5000, CheckTest::good);
        assertThat(report(0))
                .contains("50 frames in 4.9 s", "battery battery 50 by its name")
                .contains("ok battery 100 bms: Pack 50 8 100 ms 100 ms 300 ms length, checksum, counter, ranges ok")
                .contains("bms.current 30 to 30.6 A", "bms.charge 80 %", "car.toml, with 0 notes");
    }

    static Stream<Arguments> wrongLayouts() {
        return Stream.of(
                layout(
                        n -> pack(44 + n % 7, 1, 25, 80, 1, 0, n % 16),
                        "the other byte order fits: as 0|16@1 in the DBC, it reads 30 to 30.6 A"),
                layout(n -> pack(1, 44, -5, 80, 1, 0, n % 16), "with + and - exchanged in the DBC, it reads -5 C"),
                layout(
                        n -> pack(1, 44, 140, 80, 1, 0, n % 16),
                        "Heat reads 140 C, and the DBC allows -40 to 125; check"),
                layout(n -> good(n).substring(0, 16), "its frames have 6 bytes, and the module expects 8"),
                layout(n -> "100#" + hex(0, 0, 0, 80, 1, 0, n % 16, 81 ^ (n % 16)), "kind = \"xor\" fits\n"),
                layout(n -> "100#" + hex(0, 0, 0, 80, 1, 81 + n % 16, n % 16, 0), "\"sum\" fits as 40|8@1 in the DBC"),
                layout(n -> "100#" + hex(0, 0, 0, 80, 1, 0, n % 16, 7), "none of the usual kinds fits"),
                layout(n -> pack(1, 44, 25, 80, 1, 0, n % 16 * 16), "does not go up by 1; the bits 52|4@1 do"),
                layout(n -> pack(1, 44, 25, 80, 1, 0, n % 4), "the counter would fit with the range [0|3]"),
                layout(n -> pack(1, 44, 25, 80, 9, 0, n % 16), "the car would never drive"),
                layout(n -> pack(1, 44, 25, 250, 1, 0, n % 16), "bms.charge reads 250 %, which is not believable"),
                layout(n -> pack(1, 44, 25, 1, 1, 0, n % 16), "bms.charge reads 1 % throughout, while up to 30 A flow"),
                layout(n -> pack(1, 44, 24, 80, 0, 1, n % 16), "Relay meets the condition: as 40|8@1 in the DBC"),
                layout(
                        n -> "100##0" + good(n).substring(4),
                        "the bus is classic CAN, and the log has CAN FD frames: 100"),
                layout(n -> "00000" + good(n), "100 is on the interface \"battery\", but as an id of 29 bits"),
                layout(n -> "101#00", "FAIL bms: the log has no Pack (100)"));
    }

    private static Arguments layout(IntFunction<String> frame, String says) {
        return Arguments.of(says, frame);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("wrongLayouts")
    void aWrongLayoutFailsWithWhatWouldFit(String says, IntFunction<String> frame) throws IOException {
        sendPack(0, 5000, frame);
        assertThat(report(1)).contains(says, "car.log does not agree with");
    }

    @Test
    void aRareBadChecksumAndAPassingFaultAreNotes() throws IOException {
        sendPack(0, 200_000, n -> n == 700 ? "100#0000000000000001" : pack(1, 44, 25, 80, n == 9 ? 9 : 1, 0, n % 16));
        assertThat(report(0))
                .contains("note bms: ignored a frame of Pack with a wrong length or CRC, in 1 of 2,000 frames")
                .contains("100#0000000000000001 at 70.000 s", "note bms: reports a fault in Relay, in 1 of");
    }

    @Test
    void everyBadFrameCountsThoughTheModuleShowsOneASecond() throws IOException {
        sendPack(0, 200_000, n -> n == 700 || n == 702 || n == 704 ? "100#0000000000000001" : good(n));
        assertThat(report(1)).contains("in 3 of 2,000 frames");
    }

    @Test
    void highVoltageMayBeOffWhileNoCurrentFlowsOrALineDecides() throws IOException {
        sendPack(0, 5000, n -> pack(0, 3, 25, 80, 0, 0, n % 16));
        assertThat(report(0)).contains("high voltage is never on");
        lines.clear();
        board += "high_voltage_gpio = 5\n";
        sendPack(0, 5000, CheckTest::good);
        assertThat(report(0)).contains("bms.high_voltage depends on an input line");
    }

    @Test
    void aGapIsHeldAgainstTheTimeout() throws IOException {
        sendPack(0, 5000, CheckTest::good);
        lines.remove(20);
        report(0);
        lines.remove(20);
        assertThat(report(1))
                .contains("1 gap too long for the timeout of 300 ms, after which driving is blocked", "from 1.900 s");
        report(0, "--excuse", "0x100");
    }

    @Test
    void aMessageThatStopsFailsAndOneThatStartsLateIsANote() throws IOException {
        send("battery", 0, 9000, 50, _ -> "555#");
        sendPack(3000, 9000, CheckTest::good);
        assertThat(report(0)).contains("first comes 3 s into the log", "no module expects 555");
        send("battery", 9000, 12_000, 50, _ -> "555#");
        assertThat(report(1)).contains("the longest gap is 3.05 s, from 8.900 s");
    }

    @Test
    void aSlowMessageFailsAndGivesItsRate() throws IOException {
        send("battery", 0, 9000, 400, CheckTest::good);
        assertThat(report(1)).contains("Pack (100) passes its timeout", "BA_ \"GenMsgCycleTime\" BO_ 256 400;");
        board = board.replace("counter =", "# counter =");
        assertThat(report(1)).contains("it comes every 400 ms; send it more often");
    }

    @Test
    void oneFrameIsNoEvidence() throws IOException {
        board += FAN;
        send("body", 0, 1, 1, _ -> "200#01");
        assertThat(report(1, "--excuse", "bms")).contains("never comes twice in a row");
        assertThat(report(0, "--excuse", "battery", "--excuse", "Fan")).contains("--excuse allows that");
        lines.set(0, "(0.0) body 555#");
        assertThat(report(1, "--excuse", "bms", "--excuse", "fan")).contains("nothing was checked");
        lines.clear();
        assertThat(report(1)).contains("the log has no frames");
    }

    @Test
    void aLongPauseAStepBackAndAStrayTimeAreNoGaps() throws IOException {
        sendPack(0, 3000, CheckTest::good);
        sendPack(60_000, 63_000, CheckTest::good);
        lines.addAll(List.copyOf(lines.subList(0, 30)));
        lines.set(10, lines.get(10).replace("(000001", "(000002"));
        assertThat(report(0)).contains("2 breaks", "the first ends at 60.000 s", "1 frame with a time far from");
    }

    @Test
    void aShortPauseOfTheWholeLogIsAGap() throws IOException {
        sendPack(0, 3000, CheckTest::good);
        sendPack(8000, 9000, CheckTest::good);
        assertThat(report(1)).contains("100 ms 5.1 s 300 ms");
    }

    @Test
    void interfacesAreMatchedByTheirIdsOrAsTheUserSays() throws IOException {
        board += FAN;
        send("can0", 0, 1, 1, CheckTest::good);
        send("can0", 0, 3000, 100, _ -> "200#01");
        send("can0", 0, 3000, 100, _ -> "300#00");
        send("can1", 0, 3000, 100, CheckTest::good);
        assertThat(report(0, "--bus", "battery=can1"))
                .contains("battery can1 30 by --bus", "body can0 61 by its ids")
                .contains("note body: someone already sends ids that this board would send: 300");
        lines.removeIf(line -> line.contains("can0 100#"));
        assertThat(report(0)).contains("battery can1 30 by its ids");
        assertThat(report(1, "--bus", "battery=can0")).contains("give --bus battery=can1");
    }

    @Test
    void anInterfaceThatBeginsLateIsStillMatched() throws IOException {
        send("can0", 0, 25_000, 1, _ -> "555#");
        send("can1", 22_000, 25_000, 100, CheckTest::good);
        assertThat(report(0)).contains("battery can1 30 by its ids", "bms.charge 80 %", "give --bus BUS=can0");
    }

    @Test
    void theRatesThatThePlanLacksAreSettingsThatItTakes() throws IOException {
        board = "version = 2\nbuses.body.port = 'sim'\n" + FAN + "[modules.own]\nclass = '" + Own.class.getName()
                + "'\n";
        send("body", 0, 3000, 40, _ -> "200#01");
        send("body", 0, 3000, 70, _ -> "07A#05");
        assertThat(report(0))
                .contains("period = \"40 ms\" [[modules.fan.receive]] of Fan", "--min-gap 07A=70ms vcu plan");
        board = board.replace("timeout =", "period = \"40 ms\", timeout =");
        assertThat(report(0)).doesNotContain("period =");
        assertThat(Vcu.run("plan", folder.resolve("car.toml"), "--min-gap", "07A=70ms")
                        .assertStatus(0)
                        .out())
                .doesNotContain("until --min-gap");
    }

    @Test
    void aUsersModuleIsCheckedByWhatItDoes() throws IOException {
        board = "version = 2\nbuses.body.port = 'sim'\n[modules.own]\nclass = '" + Own.class.getName() + "'\n";
        send("body", 0, 3000, 100, _ -> "07A#05");
        assertThat(report(0)).contains("100 ms 100 ms 250 ms accepted", "own.level 0 to 200 V");
        send("body", 3500, 4000, 100, _ -> "07A#05");
        assertThat(report(1)).contains("driving is blocked with \"own: silent\"");
        send("body", 4000, 4001, 100, _ -> "07A#00");
        assertThat(report(1)).contains("FAIL own threw", "ArithmeticException");
    }

    @Test
    void aLogWithNoTimesCannotPass() throws IOException {
        IntStream.range(0, 50)
                .forEach(n -> lines.add(
                        "  battery  100   [8]  " + good(n).substring(4).replaceAll("..", "$0 ")));
        assertThat(report(1)).contains("frames with no time", "bms.charge 80 %", "on 1 point");
    }

    @Test
    void aBadLineIsBadInputUnlessItIsTheLast() throws IOException {
        sendPack(0, 3000, CheckTest::good);
        lines.add("(3.0) battery 10");
        assertThat(report(0)).contains("note the last line of the log could not be read");
        lines.add(5, "(0.45) battery 100#zz");
        assertThat(check().assertStatus(2).err()).contains("car.log:6: ");
    }

    @ParameterizedTest
    @CsvSource({"--bus, motor=can0, no bus \"motor\"; it has battery", "--excuse, Pak, \"Pak\" is none of these"})
    void aWrongNameIsRefused(String option, String value, String says) throws IOException {
        assertThat(check(option, value).assertStatus(2).err()).contains(says);
    }

    @Test
    void anInterfacesNameCannotSteerTheTerminal() throws IOException {
        send("a\u202Eb", 0, 3000, 100, CheckTest::good);
        Vcu vcu = check();
        assertThat(vcu.out() + vcu.err()).contains("\\u").doesNotContain("\u202E");
    }

    @Test
    void idsAndInterfacesBeyondTheLimitsAreOnlyCounted() throws IOException {
        send("battery", 0, 3000, 1, n -> String.format("%08X#", 0x1000 + n));
        sendPack(2500, 4000, CheckTest::good);
        send("x", 3000, 3040, 1, _ -> "100#");
        lines.replaceAll(line -> line.replace(") x ", ") x" + line.substring(9, 11) + " "));
        assertThat(report(0)).contains("left out: 961 frames", "bms: Pack 15 8");
    }

    @Test
    void standardInputIsReadUntilTheUserStops() throws IOException {
        sendPack(0, 5000, CheckTest::good);
        report(0);
        InputStream before = System.in;
        try {
            System.setIn(new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8)));
            assertThat(Vcu.run("check", folder.resolve("car.toml"), "--log", "-")
                            .assertStatus(0)
                            .out())
                    .contains("standard input: 50 frames");
            System.setIn(new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8)));
            StringWriter out = new StringWriter();
            Console console = new Console(new PrintWriter(out), new PrintWriter(out), false);
            Main.run(console, Runnable::run, "check", folder.resolve("car.toml").toString());
            assertThat(out.toString()).contains("standard input: 1 frame ");
        } finally {
            System.setIn(before);
        }
    }

    @Test
    void aTeamsOwnChargerMayBeUnplugged() throws IOException {
        board += "[modules.own]\nbus = 'body'\nclass = '" + OwnCharger.class.getName() + "'\n";
        sendPack(0, 3000, CheckTest::good);
        assertThat(report(0)).contains("own: the log has no status (07B); a car can be without that");
    }

    @Test
    void theCurrentOfAnInverterOfAnyNameShowsThatHighVoltageIsMisread() throws IOException {
        board = board.replace("current = \"Current\"", "") + """
            [modules.drive]
            kind = "drive"
            bus = "body"
            button_gpio = 4
            [modules.pedals]
            kind = "signals"
            bus = "body"
            dbc = "car.dbc"
            [[modules.pedals.receive]]
            message = "Fan"
            timeout = "100 ms"
            signals = { accelerator = "Speed", braking = "Speed", brake = "Speed", torque = "Speed" }
            [modules.rear]
            kind = "cascadia"
            bus = "body"
            max_torque = "100 Nm"
            """;
        sendPack(0, 3000, n -> pack(0, 0, 25, 80, 0, 0, n % 16));
        send("body", 0, 3000, 10, _ -> "0A6#000000000000E803");
        assertThat(report(1)).contains("high voltage reads as off, while up to 100 A flow");
    }

    @Test
    void timesThatAreTheGapsBetweenFramesCannotPass() throws IOException {
        IntStream.range(0, 200).forEach(n -> lines.add("(000.0" + (n % 2 == 0 ? 99 : 11) + "000) battery " + good(n)));
        assertThat(report(1)).contains("times keep going back", "on 1 point").doesNotContain("GenMsgCycleTime");
    }

    @Test
    void timesThatStandStillCannotPass() throws IOException {
        IntStream.range(0, 200).forEach(n -> lines.add("(5.000000) battery " + good(n)));
        assertThat(report(1)).contains("more frames than a bus can carry in its time", "on 1 point");
    }

    @Test
    void interfacesWithClocksOfTheirOwnAreNamedAsTheCause() throws IOException {
        board += FAN;
        for (int n = 0; n < 50; n++) {
            lines.add("(%d.%d00000) battery %s".formatted(n / 10, n % 10, good(n)));
            lines.add("(%d.%d00000) body 200#01".formatted(n / 10 + 3, n % 10));
        }
        assertThat(report(1)).contains("interfaces have clocks of their own", "on 1 point");
    }
}
