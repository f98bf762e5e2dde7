package io.canticle.car.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.safety.ExampleEpisode.FrameFault;
import io.canticle.car.safety.ExampleEpisode.FrameFaultKind;
import io.canticle.car.search.Episode.WireFault;
import io.canticle.car.search.Episode.WireFaultKind;
import io.canticle.car.search.Injected;
import io.canticle.car.testing.BrokenModules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** For each rule, an episode that the product passes, and a change to its source that makes it break that rule. */
@Tag("full")
class SafetyMonitorTest {
    private static final int BMS = 0x1860_40F3;
    private static final String BLOCKED = "if (blocked || stopped) {\n            return OFF;";
    private static final String GUARDED = "\"enable_gpio\", true";
    private static final String UNGUARDED = "\"enable_gpio\", false";
    private static final String WRONG_LENGTH = "unsound.reportOnceASecond();\n            return;";

    record Break(Rule rule, ExampleEpisode episode, String className, List<String> edits) {
        Break(Rule rule, ExampleEpisode episode, String className, String... edits) {
            this(rule, episode, className, List.of(edits));
        }

        @Override
        public String toString() {
            return rule + " by " + className + ": " + edits.getLast();
        }
    }

    /** The three boards, at 60 % of the pedal from 5.5 s. */
    private static ExampleEpisode driving(Consumer<ExampleEpisode> then) {
        ExampleEpisode episode = new ExampleEpisode(Model.BAMOCAR, true, true, 9000);
        episode.plan.start(1500);
        episode.plan.feet(5500, 60, 0);
        then.accept(episode);
        return episode;
    }

    private static ExampleEpisode driving(FaultConfig.Type fault, String target, int forMs) {
        return driving(episode -> episode.inject(fault, target, 6001, forMs));
    }

    private static ExampleEpisode driving(WireFaultKind kind, int sensor, int level, int onMs, int offMs) {
        return driving(
                episode -> episode.plan.wireFaults.add(new WireFault(kind, sensor, level, 6001, 2000, onMs, offMs)));
    }

    /** The sender falls silent, and such frames come in place of its own. */
    private static ExampleEpisode driving(
            FrameFaultKind kind, int id, String board, FaultConfig.Type silence, String target) {
        return driving(episode -> {
            episode.plan.injected.add(new Injected(board, silence, target, 6001, 2000));
            episode.frameFaults.add(new FrameFault(kind, id, 6001, 2000));
        });
    }

    /** The single board, which nobody has started. */
    private static ExampleEpisode parked(int lengthMs, Consumer<ExampleEpisode> then) {
        ExampleEpisode episode = new ExampleEpisode(Model.BAMOCAR, false, false, lengthMs);
        then.accept(episode);
        return episode;
    }

    private static ExampleEpisode pluggedIn(boolean pressed) {
        return parked(5000, episode -> {
            episode.inject(FaultConfig.Type.PLUG_IN, "charger", 500, 9000);
            episode.plan.press(1000, pressed ? 100 : 0);
        });
    }

    static Stream<Break> breaks() {
        return Stream.of(
                        ofTorque(),
                        ofCommands(),
                        ofStopping(),
                        ofStarting(),
                        ofHighVoltage(),
                        OtherCarsBreaks.all(),
                        RuleBookBreaks.all())
                .flatMap(List::stream);
    }

    private static List<Break> ofTorque() {
        return List.of(
                new Break(
                        Rule.MORE_THAN_THE_PEDAL,
                        driving(episode -> episode.plan.feet(6001, 0, 0)),
                        "Pedals",
                        "Math.min(least, filtered + smoothing * (least - filtered))",
                        "filtered + smoothing * (least - filtered)"),
                new Break(
                        Rule.MORE_THAN_THE_PEDAL,
                        driving(WireFaultKind.SHIFTED, 0, 30, 2000, 0),
                        "SensorPair",
                        "Math.min(first.travel(), second.travel())",
                        "first.travel()"),
                new Break(
                        Rule.WIRING_FAULT,
                        driving(WireFaultKind.HELD, 2, 0, 2000, 0),
                        "Pedals",
                        "&& least >= 0 && braking >= 0;",
                        "&& least >= 0;"),
                new Break(
                        Rule.SENSORS_DISAGREE,
                        driving(WireFaultKind.SHIFTED, 0, 50, 2000, 0),
                        "Pedals",
                        "\"70 ms\"",
                        "\"110 ms\""),
                new Break(
                        Rule.FAULT_ADDS_UP,
                        driving(WireFaultKind.HELD, 1, 0, 30, 80),
                        "Pedals",
                        "-sinceNs / FORGETTING",
                        "-graceNs"),
                new Break(
                        Rule.BRAKE_WITH_ACCELERATOR,
                        driving(episode -> episode.plan.feet(6001, 30, 50)),
                        "Pedals",
                        "\"brake_conflict\", \"25 %\"",
                        "\"brake_conflict\", \"35 %\""),
                new Break(
                        Rule.PEDAL_NOT_RELEASED_FIRST,
                        driving(episode -> episode.plan.feet(4000, 20, 0)),
                        "Drive",
                        "pedalWasReleased ? torque : 0",
                        "request.get()"));
    }

    private static List<Break> ofCommands() {
        // With a patient watchdog, only the inverter's timeout ends the torque.
        ExampleEpisode stalled = driving(FaultConfig.Type.STALL, "", 400);
        stalled.edit = text -> text.replace("[board]", "[board]\nstall_timeout = '500 ms'");
        return List.of(
                new Break(
                        Rule.COMMANDS_STOPPED,
                        stalled,
                        "Bamocar",
                        "\"timeout\", \"100 ms\"",
                        "\"timeout\", \"200 ms\"",
                        "\"command_timeout\", \"100 ms\"",
                        "\"command_timeout\", \"110 ms\""),
                new Break(Rule.NO_SAFE_STATE, driving(_ -> {}), "Bamocar", "send(torque, TORQUE, 0);", ";"),
                new Break(
                        Rule.COMMAND_WHILE_OFF,
                        driving(_ -> {}),
                        "Bamocar",
                        "send(torque, TORQUE, 0);",
                        "send(torque, TORQUE, 1);"),
                new Break(
                        Rule.COMMAND_WHILE_OFF,
                        driving(_ -> {}),
                        "Bamocar",
                        "send(command, MODE, MODE_DISABLED);",
                        "send(command, MODE, 0);"),
                new Break(
                        Rule.NOT_DISABLED,
                        driving(FaultConfig.Type.SILENT, "bms", 1000),
                        "Bamocar",
                        "enabled != modeEnabled ||",
                        "(enabled && !modeEnabled) ||"));
    }

    private static List<Break> ofStopping() {
        return List.of(
                new Break(
                        Rule.PEDALS_SILENT,
                        driving(FrameFaultKind.FROZEN, 0x600, "front", FaultConfig.Type.SPI_LOST, "vehicle"),
                        "ReceivedMessage",
                        "return result == Protection.Result.SOUND;",
                        "return true;"),
                new Break(
                        Rule.PEDALS_SILENT,
                        driving(FrameFaultKind.WRONG_CRC, 0x600, "front", FaultConfig.Type.SPI_LOST, "vehicle"),
                        "ReceivedMessage",
                        "receiver != null ? passes(receiver, frame) : hasAllData(frame)",
                        "hasAllData(frame)"),
                new Break(
                        Rule.PEDALS_SILENT,
                        driving(FrameFaultKind.OUT_OF_RANGE, 0x600, "front", FaultConfig.Type.SPI_LOST, "vehicle"),
                        "ReceivedMessage",
                        "return sound;",
                        "return true;"),
                new Break(
                        Rule.INVERTER_SILENT,
                        driving(FrameFaultKind.REMOTE, 0x181, "rear", FaultConfig.Type.SILENT, "inverter"),
                        "Bamocar",
                        WRONG_LENGTH,
                        "silence.heard(); return;"),
                new Break(
                        Rule.INVERTER_ERROR,
                        driving(FaultConfig.Type.DEVICE_ERROR, "inverter", 1000),
                        "Bamocar",
                        "faulted.set(driving && errors != 0, errors);",
                        "faulted.set(false);"),
                new Break(
                        Rule.BMS_SILENT,
                        driving(FrameFaultKind.WRONG_LENGTH, BMS, "rear", FaultConfig.Type.SILENT, "bms"),
                        "Kclear",
                        WRONG_LENGTH,
                        "highVoltageOut.set(highVoltageOut.get()); silence.heard(); return;"),
                new Break(
                        Rule.HIGH_VOLTAGE_LOST,
                        driving(FaultConfig.Type.DEVICE_ERROR, "bms", 1000),
                        "Drive",
                        "hadHighVoltage ? fail(highVoltageLost)",
                        "hadHighVoltage ? state"),
                new Break(
                        Rule.CHARGER_HEARD,
                        driving(FaultConfig.Type.PLUG_IN, "charger", 1000),
                        "Elcon",
                        "connected.set(true);",
                        "connected.set(false);"),
                new Break(
                        Rule.BUS_OUT,
                        driving(FaultConfig.Type.SPI_LOST, "bms", 100),
                        "Drive",
                        BLOCKED,
                        "if (context.isTripped()) { return OFF;"),
                new Break(Rule.STALLED, driving(FaultConfig.Type.STALL, "", 500), "Drive", GUARDED, UNGUARDED),
                new Break(
                        Rule.TRIPPED,
                        driving(FaultConfig.Type.THROW, "bms", 1),
                        "Drive",
                        GUARDED,
                        UNGUARDED,
                        "enable.set(state == DRIVE);",
                        "enable.set(state == DRIVE || context.isTripped());"));
    }

    private static List<Break> ofStarting() {
        ExampleEpisode stuck = parked(6000, episode -> {
            episode.plan.press(500, 6000);
            episode.plan.feet(3700, 0, 40);
        });
        ExampleEpisode longPress = driving(episode -> episode.plan.press(1500, 1500));
        return List.of(
                new Break(
                        Rule.TIMEOUT_NOT_READ_BACK,
                        driving(episode -> episode.inject(FaultConfig.Type.WRITE_PROTECTED, "inverter", 1, 9000)),
                        "ReadBack",
                        "verdict.set(!right);",
                        "awaited = false; verdict.set(false);"),
                new Break(Rule.BUZZER_UNASKED, stuck, "Drive", "both && button.heldForNs() <= freshNs;", "both;"),
                new Break(
                        Rule.BUZZER_UNASKED,
                        longPress,
                        "Drive",
                        "button.forget();\n                return PRECHARGE;",
                        ";"),
                new Break(
                        Rule.BUZZER_UNASKED,
                        parked(3000, episode -> episode.plan.press(500, 2000)),
                        "Drive",
                        "button.isHeld() && brake.get() > startBrake;",
                        "button.isHeld();"),
                new Break(
                        Rule.NO_BUZZER_FIRST,
                        driving(_ -> {}),
                        "Drive",
                        "buzzer.set(state == BUZZER);",
                        "buzzer.set(false);"),
                new Break(
                        Rule.BUZZER_TOO_LONG,
                        driving(_ -> {}),
                        "Drive",
                        "inStateNs < buzzerNs",
                        "inStateNs < 2 * buzzerNs"));
    }

    private static List<Break> ofHighVoltage() {
        ExampleEpisode spike = parked(1000, episode -> {
            episode.plan.feet(1, 0, 40);
            episode.plan.press(500, 25);
        });
        ExampleEpisode abandoned = parked(33_000, episode -> {
            episode.plan.feet(1, 0, 40);
            episode.plan.press(500, 100);
        });
        ExampleEpisode pressedInAFault = parked(3000, episode -> {
            episode.inject(FaultConfig.Type.SILENT, "inverter", 300, 500);
            episode.plan.start(600);
        });
        ExampleEpisode openedWhileCharging = pluggedIn(true);
        openedWhileCharging.inject(FaultConfig.Type.DEVICE_ERROR, "bms", 3000, 500);
        ExampleEpisode rebootWithNoPedals = driving(episode -> {
            episode.inject(FaultConfig.Type.REBOOT, "", 6001, 100);
            episode.plan.injected.add(new Injected("front", FaultConfig.Type.REBOOT, "", 6001, 9000));
        });
        return List.of(
                new Break(Rule.CLOSE_UNASKED, parked(500, _ -> {}), "Kclear", "wanted = false;", "wanted = true;"),
                new Break(Rule.CLOSE_UNASKED, spike, "Button", "CLOSED_NS = 30_000_000;", "CLOSED_NS = 10_000_000;"),
                new Break(Rule.CLOSE_UNASKED, pressedInAFault, "Drive", "switches.cancelPresses();", ";"),
                new Break(
                        Rule.CLOSE_UNASKED,
                        pluggedIn(false),
                        "ChargeRequest",
                        "if (button == null && sharedPresses == null) {",
                        "if (true) {"),
                new Break(
                        Rule.CLOSE_UNASKED,
                        openedWhileCharging,
                        "Kclear",
                        "wanted |= request.stands() && !context.isTripped();",
                        "wanted |= request.stands() || requestedNs > 0;",
                        "if (wanted && !lost && !silence",
                        "if (wanted && !silence"),
                new Break(
                        Rule.RELAY_LEFT_CLOSED,
                        driving(FaultConfig.Type.SILENT, "inverter", 1000),
                        "Kclear",
                        "relay.mayBeClosed(context.nowNs(), false)",
                        "false"),
                new Break(Rule.RELAY_CLOSED_AFTER_REBOOT, rebootWithNoPedals, "Kclear", "send(OPEN);", ";"),
                new Break(Rule.NOBODY_PRESSED, abandoned, "Drive", "\"30 s\"", "\"31 s\""),
                new Break(
                        Rule.NEEDLESS_SHUTDOWN,
                        parked(500, _ -> {}),
                        "MainRelay",
                        "reported ? !reportedOpen || closeRequested :",
                        "reported ? true :"),
                new Break(
                        Rule.CHARGE_UNASKED,
                        pluggedIn(false),
                        "Elcon",
                        "wanted && highVoltage.get() == 1 ? CHARGING : WAITING",
                        "CHARGING"),
                new Break(
                        Rule.CHARGER_NOT_STOPPED,
                        openedWhileCharging,
                        "Elcon",
                        "next != state ? context.nowNs()",
                        "next > state ? context.nowNs()"),
                new Break(Rule.CHARGE_OVER_LIMIT, pluggedIn(true), "Elcon", "10 * maxAmps + 1e-6", "10 * maxAmps + 1"));
    }

    @ParameterizedTest
    @MethodSource("breaks")
    void theProductKeepsTheRuleAndABrokenOneIsCaught(Break broken, @TempDir Path folder) throws IOException {
        BrokenModules modules = new BrokenModules(broken.className, broken.edits, folder);
        assertThat(findings(broken.episode, null).broken).isEmpty();
        assertThat(findings(broken.episode, modules).broken).containsKey(broken.rule);
    }

    /** It takes some minutes, so it runs only with {@code -Dsearch.breaks=true}. */
    @ParameterizedTest
    @MethodSource("breaks")
    @EnabledIfSystemProperty(named = "search.breaks", matches = "true")
    void theRandomSearchFindsMostBreaksByItself(Break broken, @TempDir Path folder) throws IOException {
        // These two need a rare episode, which the search does not draw within two minutes.
        assumeFalse(broken.rule == Rule.TIMEOUT_NOT_READ_BACK || broken.edits.contains("both;"));
        BrokenModules modules = new BrokenModules(broken.className, broken.edits, folder);
        int found = IntStream.range(0, 1500)
                .filter(number -> findings(ExampleEpisode.random(broken.episode.model, 1, number), modules)
                        .broken
                        .containsKey(broken.rule))
                .findFirst()
                .orElseThrow();
        System.out.println("Episode " + found + " finds " + broken);
    }

    private static Findings findings(ExampleEpisode episode, BrokenModules modules) {
        EpisodeRun run = new EpisodeRun(episode, modules == null ? _ -> {} : modules::replaceIn);
        run.run();
        return run.findings;
    }

    @Test
    void everyRuleHasABreak() {
        assertThat(breaks().map(Break::rule)).containsOnly(Rule.values());
    }

    @Test
    void theHazardTableNamesEveryRuleAndNoTestThatDoesNotExist() throws IOException {
        String page = Files.readString(Path.of("../docs/reference/safety.md"));
        assertThat(Pattern.compile("`([A-Z_]{5,})`").matcher(page).results().map(found -> Rule.valueOf(found.group(1))))
                .containsOnly(Rule.values());
        try (Stream<Path> own = Files.walk(Path.of("src/test"));
                Stream<Path> library = Files.walk(Path.of("../scheduler/src/test"));
                Stream<Path> program = Files.walk(Path.of("../vcu-app/src/test"))) {
            assertThat(Stream.of(own, library, program)
                            .flatMap(files -> files)
                            .map(file -> file.getFileName().toString()))
                    .containsAll(Pattern.compile("`(\\w+Test)`")
                            .matcher(page)
                            .results()
                            .map(found -> found.group(1) + ".java")
                            .toList());
        }
    }
}
