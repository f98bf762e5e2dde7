package io.canticle.vcu.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Plans against runs, for every node of the public DBCs at four bit rates. */
@Tag("full")
class SharedPlansTest {
    private static final List<Integer> RATES = List.of(125_000, 250_000, 500_000, 1_000_000);

    @TempDir
    Path folder;

    private static List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(Vcu.shared("dbc"))) {
            return files.filter(path -> path.toString().endsWith(".dbc"))
                    .sorted()
                    .toList();
        }
    }

    private static List<DbcMessage> cyclic(Path file) {
        return Dbc.read(file).messages().stream()
                .filter(message -> message.isClassic() && message.cycleUs() > 0)
                .toList();
    }

    private static List<String> nodes(Path file) {
        return cyclic(file).stream()
                .flatMap(message -> message.senders().stream())
                .distinct()
                .filter(Dbc.read(file).nodes()::contains)
                .toList();
    }

    private Vcu vcu(String command, Path file, String node, int rate, Object... more) {
        List<Object> args = new ArrayList<>(
                List.of(command, "--dbc", file, "--bitrate", rate, "--json", folder.resolve("out.json")));
        args.addAll(node.isEmpty() ? List.of() : List.of("--node", node));
        args.addAll(List.of(more));
        return Vcu.run(args.toArray());
    }

    private JsonObject json() throws IOException {
        return Vcu.json(folder.resolve("out.json"));
    }

    @Test
    void aloneOnItsBusEveryFrameStartsWithinOneBitTimeUpTo55PercentLoad() throws IOException {
        List<String> missed = new ArrayList<>();
        int cases = 0;
        for (Path file : files()) {
            for (String node :
                    Stream.concat(Stream.of(""), nodes(file).stream()).toList()) {
                for (int rate : RATES) {
                    double load = cyclic(file).stream()
                            .filter(message ->
                                    node.isEmpty() || message.senders().contains(node))
                            .mapToDouble(message -> 1e6 * message.newFrame().longestBits() / message.cycleUs() / rate)
                            .sum();
                    if (load > 0 && load <= 0.55) {
                        cases++;
                        vcu("run", file, node, rate, "--virtual-time", "--duration", "2100ms")
                                .assertStatus(0);
                        JsonElement worst = json().getAsJsonObject("wire")
                                .getAsJsonObject("error_ns")
                                .get("max");
                        if (!worst.isJsonNull() && worst.getAsLong() > 1e9 / rate) {
                            missed.add(file.getFileName() + " " + node + " " + rate);
                        }
                    }
                }
            }
        }
        System.out.println("Alone on the bus: " + cases + " cases, off by over a bit: " + missed);
        // Its frame of 520 µs in each millisecond leaves no room for one of 640 µs.
        assertThat(missed).containsExactly("cantools_foobar.dbc  250000", "cantools_foobar.dbc FOO 250000");
    }

    @Test
    void whatFitsRunsCleanlyAndLittleIsRefusedThatFitsAnIdealBus() throws IOException {
        List<String> refused = new ArrayList<>();
        int ideal = 0;
        for (Path file : files()) {
            for (String node : nodes(file)) {
                for (int rate : RATES) {
                    vcu("plan", file, node, rate, "--excuse", "*");
                    if (!fitsAnIdealBus(json(), false)) {
                        continue;
                    }
                    boolean allFitIdeally = fitsAnIdealBus(json(), true);
                    vcu("plan", file, node, rate);
                    ideal += allFitIdeally ? 1 : 0;
                    if (allFitIdeally && !json().get("schedulable").getAsBoolean()) {
                        refused.add(file.getFileName() + " " + node + " " + rate);
                    }
                    boolean fits = json().get("ours_fit").getAsBoolean();
                    Vcu run = vcu(
                            "run",
                            file,
                            node,
                            rate,
                            "--virtual-time",
                            "--duration",
                            "1s",
                            "--play",
                            others(file, node));
                    if (fits) {
                        assertThat(run.status())
                                .as(file + " " + node + " " + rate + run.err())
                                .isZero();
                    }
                }
            }
        }
        System.out.println("Fit an ideal bus: " + ideal + ", refused: " + refused);
        assertThat(ideal).isEqualTo(58);
        assertThat(refused).hasSizeLessThanOrEqualTo(6).doesNotContain("cantools_abs.dbc ABS 1000000");
    }

    private static boolean fitsAnIdealBus(JsonObject plan, boolean othersToo) {
        return plan.getAsJsonArray("buses").get(0).getAsJsonObject().getAsJsonArray("messages").asList().stream()
                .map(JsonElement::getAsJsonObject)
                .filter(message -> othersToo || message.get("ours").getAsBoolean())
                .allMatch(message -> !message.get("bus_wcrt_us").isJsonNull()
                        && message.get("bus_wcrt_us").getAsLong()
                                <= message.get("period_us").getAsLong());
    }

    /** The other nodes' cyclic frames for a second, all starting together and drifting against the board. */
    private Path others(Path file, String node) throws IOException {
        TreeMap<Long, StringBuilder> lines = new TreeMap<>();
        for (DbcMessage message : cyclic(file)) {
            for (long us = 0;
                    us < 1_000_000 && !message.senders().contains(node);
                    us += message.cycleUs() * 101 / 100) {
                lines.computeIfAbsent(us, _ -> new StringBuilder())
                        .append("(0.%06d) can0 %s%n".formatted(us, message.newFrame()));
            }
        }
        return Files.writeString(
                folder.resolve("others.log"),
                lines.isEmpty() ? "(0.999999) can0 7FF#\n" : String.join("", lines.values()));
    }
}
