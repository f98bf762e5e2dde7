package io.canticle.vcu.html;

import static io.canticle.vcu.ManualPage.ROOT;
import static io.canticle.vcu.ManualPage.find;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.analysis.SlotBus;
import io.canticle.car.board.BoardPlan;
import io.canticle.car.board.BoardPlans;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.support.Units;
import io.canticle.vcu.ManualPage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The manual's pictures are what the product and its figures give now. {@code -Dpictures=write} saves them anew. */
class PicturesTest {
    private static final int LABELS = 150;
    private static final int PLOT = Svg.WIDTH - LABELS - 6;
    private static final int ROW = 18;

    /** Both ends are shares of the axis. */
    private record Bar(String name, double from, double to, int colour) {}

    private static void assertSaved(String name, Svg picture) throws IOException {
        Path file = ROOT.resolve("docs/pictures").resolve(name);
        String text = picture.toString().replaceFirst("<svg ", "<svg width=\"630\" ");
        if ("write".equals(System.getProperty("pictures"))) {
            Files.writeString(file, text);
        }
        assertThat(file).as("run this test with -Dpictures=write").hasContent(text);
    }

    private static Svg draw(String title, List<Bar> bars, String... marks) {
        int bottom = ROW * (bars.size() + 1) + 4;
        Svg svg = new Svg(bottom + ROW, title);
        svg.text(4, 13, "start", title);
        for (int i = 0; i < marks.length; i++) {
            double x = LABELS + PLOT * i / (marks.length - 1.0);
            svg.line(Svg.GRID, 1, "", x, ROW + 2, x, bottom);
            svg.text(x, bottom + 13, i == marks.length - 1 ? "end" : "middle", marks[i]);
        }
        for (int i = 0; i < bars.size(); i++) {
            Bar bar = bars.get(i);
            int y = ROW * (i + 1) + 6;
            svg.text(LABELS - 6, y + 10, "end", bar.name);
            svg.box(Svg.COLOURS.get(bar.colour), LABELS + PLOT * bar.from, y, PLOT * (bar.to - bar.from), 11);
        }
        return svg;
    }

    private static List<BoardPlan> plans(String... examples) {
        List<BoardConfig> configs = Stream.of(examples)
                .map(name -> BoardConfig.simulated(ConfigText.read(ROOT.resolve("vcu-app/examples/" + name))))
                .toList();
        return new BoardPlans(BoardCheck.of(configs)).plan(BoardPlans.DEFAULT_LATENESS);
    }

    /** The frames of a bus, each from its slot to its latest end. */
    private static List<Bar> slots(BoardPlan board, int bus, String owner, long axisNs, int colour) {
        List<Bar> bars = new ArrayList<>();
        board.board().slots().forEach((frame, slot) -> {
            if (frame.bus().equals(board.plan().buses().get(bus).name())) {
                long startNs = slot.phaseNs() % board.plan().tickNs();
                long endNs =
                        startNs + board.rateOf(board.plan().buses().get(bus)).longestNs(frame.frame());
                bars.add(new Bar(
                        owner + ": " + frame.name(), startNs / (double) axisNs, endNs / (double) axisNs, colour));
            }
        });
        bars.sort(Comparator.comparingDouble(Bar::from).thenComparing(Bar::name));
        return bars;
    }

    @Test
    void aTickWithItsSlots() throws IOException {
        BoardPlan car = plans("car.toml").getFirst();
        long axisNs = 2_000_000;
        List<Bar> bars = new ArrayList<>(
                List.of(new Bar("the tasks, at most", 0, car.plan().heaviestTickNs() / (double) axisNs, 6)));
        for (int bus = 0; bus < car.plan().buses().size(); bus++) {
            bars.addAll(slots(car, bus, car.plan().buses().get(bus).name(), axisNs, bus));
        }
        String title = "The example car's plan for the start of a tick of "
                + Units.time(car.plan().tickNs());
        assertSaved("tick.svg", draw(title, bars, "0", "0.5", "1", "1.5", "2 ms"));
    }

    @Test
    void theBoardsWindows() throws IOException {
        List<BoardPlan> boards = plans("rear.toml", "front.toml", "dash.toml");
        long tickNs = boards.getFirst().plan().tickNs();
        List<Bar> bars = new ArrayList<>();
        for (int i = 0; i < boards.size(); i++) {
            BoardConfig config = boards.get(i).board().config();
            int address = config.service.address();
            bars.add(window(config.name + ", address " + address, SlotBus.Window.ofAddress(address, tickNs), tickNs));
            bars.addAll(slots(boards.get(i), 0, config.name, tickNs, i));
        }
        bars.add(window("sync and events", SlotBus.Window.shared(tickNs), tickNs));
        String[] eighths = {"0", "", "", "", Units.time(tickNs / 2), "", "", "", Units.time(tickNs)};
        assertSaved("windows.svg", draw("Windows (grey) and slots in one tick of the shared bus", bars, eighths));
    }

    private static Bar window(String name, SlotBus.Window window, long tickNs) {
        return new Bar(name, window.fromNs() / (double) tickNs, window.toNs() / (double) tickNs, 6);
    }

    @Test
    void latenessBesideThePeers() throws IOException {
        List<String> timers = List.of("Canticle", "C loop", "executor");
        List<Bar> bars = new ArrayList<>();
        for (String row : find(
                "(?m)^\\| `(\\w+/idle` .*)",
                ManualPage.named("docs/reference/performance.md").text())) {
            List<String> medians = find("\\| ([\\d.]+ \\S+) /", row);
            for (int i = 0; i < timers.size(); i++) {
                String[] median = medians.get(i).split(" ", 2);
                double ns = Double.parseDouble(median[0]) * (median[1].equals("ns") ? 1 : 1000);
                bars.add(new Bar(row.replaceFirst("/.*", ": ") + timers.get(i), 0, (Math.log10(ns) - 1) / 5, i));
            }
        }
        assertThat(bars).hasSize(9);
        assertSaved(
                "lateness.svg",
                draw("Median lateness by period, on a logarithmic scale", bars, "10 ns", "", "1 us", "", "100 us", ""));
    }

    @Test
    void thePisWiringIsThatOfItsExample() {
        String picture =
                ManualPage.named("docs/reference/hardware.md").blocks("mermaid").getFirst();
        String config = ManualPage.named("vcu-app/examples/car-pi.toml").text();
        assertThat(find("(?m)^\\[buses\\.(\\w+]\nport = .*\n.*\nint_gpio = \\d+)", config))
                .hasSize(3)
                .map(bus -> bus.replaceFirst("(?s)(\\w+).*/dev/(.*?)\".* (\\d+)", "|\"$2, INT $3\"| $1["))
                .allMatch(picture::contains);
        assertThat(find("(?m)^((?!int)\\w+_gpio = \\d+)", config))
                .isNotEmpty()
                .map(key -> key.split("_gpio = ", 2))
                .allMatch(pin -> picture.contains("|" + pin[1] + "| " + pin[0])
                        || picture.contains(pin[0] + " -->|" + pin[1] + "|"));
    }
}
