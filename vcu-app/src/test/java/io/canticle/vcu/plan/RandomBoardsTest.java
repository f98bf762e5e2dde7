package io.canticle.vcu.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.board.BoardPlan;
import io.canticle.car.board.BoardPlans;
import io.canticle.car.board.Boot;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Boards whose modules read devices that drift, against their plans. {@code -Dboards=N} runs more of them. */
@Tag("full")
class RandomBoardsTest {
    private static final long SECOND_NS = 1_000_000_000;

    @Test
    void noneThatThePlanPassesLosesAFrame() {
        List<String> problems = new ArrayList<>();
        int boards = Integer.getInteger("boards", 40);
        int passed = 0;
        int rightAlarms = 0;
        List<String> falseAlarms = new ArrayList<>();
        for (int seed = Integer.getInteger("boards.from", 1); seed <= boards; seed++) {
            BoardConfig config = board(new Random(seed * 7919L));
            BoardPlan plan = new BoardPlans(List.of(BoardCheck.of(config)))
                    .plan(BoardPlans.DEFAULT_LATENESS)
                    .getFirst();
            String losses = losses(config, plan.fits() ? 20 : Integer.getInteger("boards.seconds", 20));
            passed += plan.fits() ? 1 : 0;
            if (plan.fits() && !losses.isEmpty()) {
                problems.add(seed + ": " + losses + " " + plan.margins());
            } else if (!plan.fits() && losses.isEmpty()) {
                falseAlarms.add(seed + (plan.meetsDeadlines() ? "" : " (deadline)"));
            } else if (!plan.fits()) {
                rightAlarms++;
            }
        }
        System.out.println(
                passed + " passed, " + rightAlarms + " right alarms, " + falseAlarms.size() + " false: " + falseAlarms);
        assertThat(problems).isEmpty();
        assertThat(passed).isGreaterThan(boards / 2);
        assertThat(rightAlarms)
                .as("boards that lose frames, without which nothing could fail")
                .isPositive();
    }

    /** Empty if there were none. */
    private static String losses(BoardConfig config, int seconds) {
        try (Simulation simulation = new Simulation(List.of(config), DriverScript.AT_REST)) {
            String losses = "";
            for (int second = 1; second <= seconds && losses.isEmpty(); second++) {
                simulation.runUntil(second * SECOND_NS);
                Boot boot = simulation.boards().getFirst().boot();
                losses = boot.buses().stream()
                                .filter(bus -> bus.port().counters().dropped() > 0)
                                .map(bus -> bus.name() + " " + bus.port().counters())
                                .collect(Collectors.joining())
                        + (boot.scheduler().missedTicks() > 0 ? "missed ticks" : "");
            }
            return losses;
        }
    }

    private static BoardConfig board(Random random) {
        RandomDbc any = new RandomDbc(random);
        int tickMs = any.pick(10, 10, 10, 5, 2);
        StringBuilder text = new StringBuilder("""
                version = 2
                board = { tick = "%d ms", tasks_per_bus = 64, slots = %b }
                """.formatted(tickMs, random.nextInt(4) > 0));
        if (random.nextBoolean()) {
            text.append("""
                    adc = { port = "sim", chip = "mcp3008" }
                    [modules.pedals]
                    kind = "pedals"
                    bus = "b0"
                    accelerator1_channel = 0
                    accelerator1_counts = [100, 450]
                    accelerator2_channel = 1
                    accelerator2_counts = [900, 550]
                    brake_channel = 2
                    brake_counts = [120, 820]
                    """);
        }
        Map<String, String> files = new HashMap<>();
        for (int bus = any.pick(0, 0, 1, 1, 2); bus >= 0; bus--) {
            files.put("b" + bus + ".dbc", addBus(text, "b" + bus, bus, tickMs, random));
        }
        return new BoardConfig(ConfigText.recorded("board.toml", text.toString(), files), false);
    }

    /** Returns its DBC. */
    private static String addBus(StringBuilder text, String bus, int number, int tickMs, Random random) {
        RandomDbc dbc = new RandomDbc(random);
        text.append("[buses.%s]\nport = 'sim'\nbitrate = '%dk'\n%s\n"
                .formatted(
                        bus, dbc.pick(250, 500, 500, 500, 1000), random.nextBoolean() ? "int_gpio = " + number : ""));
        for (int i = random.nextInt(1, 5); i > 0; i--) {
            dbc.add("VCU", tickMs * dbc.pick(2, 5, 10, 10 / tickMs));
        }
        String module = "[%s.%s]\nkind = '%s'\nbus = '" + bus + "'\ndbc = '" + bus + ".dbc'\n";
        text.append(module.formatted("modules", bus + "sender", "dbc")).append("node = 'VCU'\n");
        for (int device = random.nextInt(1, 4); device > 0; device--) {
            for (int i = random.nextInt(1, 5); i > 0; i--) {
                dbc.add("D" + device, dbc.pick(10, 10, 20, 50, 100));
            }
            text.append(module.formatted("devices", bus + "d" + device, "dbc"))
                    .append("node = 'D%d'\n".formatted(device));
        }
        text.append(module.formatted("modules", bus + "reader", "signals"));
        dbc.messages.stream()
                .filter(each -> !each.node().equals("VCU"))
                .filter(each -> each.equals(dbc.messages.getLast()) || random.nextInt(3) > 0)
                .forEach(each -> text.append("[[modules.%sreader.receive]]\nmessage = '%s'\nsignals.%s = 's0'\n"
                        .formatted(bus, each.name(), each.name())));
        return dbc.text();
    }
}
