package io.canticle.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.canticle.car.board.Spread;
import io.canticle.car.support.Units;
import io.canticle.realtime.Threads;
import io.canticle.vcu.feed.CarFinder;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Table;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/**
 * The example car in real time with a black box and three watchers, between two shorter runs with none. Each watcher
 * has a client that asks as often as the page does.
 */
final class WatchedRun {
    private static final int WATCHERS = 3;
    private static final long ASK_EVERY_MS = 25;
    private static final int ASKS_PER_TABLE = 20;
    private static final long MOST_RESIDENT_BYTES = 128L << 20;
    private static final long CHANGE_WITHIN_NS = 100_000_000;
    private static final String BRAKE = "pedals.brake";

    private final Path folder;
    private final Console console;
    private final Table table = new Table("lrrrrrrr")
            .row("The car, simulated", "at the wire: p50", "p90", "p99", "max", "CPU", "bytes", "collections");
    private final Histogram changesNs = new Histogram(3);
    private long mostResidentBytes;
    private boolean clean = true;

    WatchedRun(Path folder, Console console) {
        this.folder = folder;
        this.console = console;
    }

    /** Returns whether the car made no garbage, the watchers stayed small, and nine in ten changes came in time. */
    boolean measure(double length) throws IOException, InterruptedException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car.toml").replace("[board]", "[board]\nstall_timeout = '5 s'"));
        long seconds = Math.max((long) (600 * length), 10);
        run("alone, before", Math.max(seconds / 20, 2), false);
        run("watched", seconds, true);
        run("alone, after", Math.max(seconds / 20, 2), false);
        table.print(console);
        console.print("From moving a pedal to seeing it moved: "
                + Spread.of(changesNs, changesNs.getMaxValue()).describe());
        console.print("The largest of the watchers and the black box: " + (mostResidentBytes >> 20) + " MB resident");
        return clean
                && mostResidentBytes < MOST_RESIDENT_BYTES
                && changesNs.getTotalCount() > 0
                && changesNs.getValueAtPercentile(90) < CHANGE_WITHIN_NS;
    }

    private Process start(ProcessBuilder.Redirect output, String... arguments) throws IOException {
        List<String> command = CarBenchmark.vcu();
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(output)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private void run(String name, long seconds, boolean watched) throws IOException, InterruptedException {
        console.note(name + ", for " + seconds + " s");
        Process car = start(
                ProcessBuilder.Redirect.DISCARD, "run", "car.toml", "--duration", seconds + "s", "--json", "car.json");
        List<Process> others = new ArrayList<>();
        try {
            if (watched) {
                watch(car, others);
            }
            if (car.waitFor() > Exit.FAILED) {
                throw new IOException("the car did not run");
            }
        } finally {
            others.forEach(Process::destroyForcibly);
            car.destroyForcibly();
        }
        JsonObject report = JsonParser.parseString(Files.readString(folder.resolve("car.json")))
                .getAsJsonObject();
        JsonObject error = report.getAsJsonObject("wire").getAsJsonObject("error_ns");
        long bytes = report.get("allocated_bytes").getAsLong();
        long collections = report.get("collections").getAsLong();
        clean &= bytes == 0 && collections == 0;
        table.row(
                name,
                time(error, "p50"),
                time(error, "p90"),
                time(error, "p99"),
                time(error, "max"),
                Units.percent(report.get("cpu_share").getAsDouble()),
                Units.count(bytes),
                Units.count(collections));
    }

    private static String time(JsonObject spread, String name) {
        return spread.get(name).isJsonNull() ? "-" : Units.time(spread.get(name).getAsLong());
    }

    private void watch(Process car, List<Process> others) throws IOException, InterruptedException {
        while (car.isAlive() && !CarFinder.hasFeed(car.pid())) {
            Thread.sleep(100);
        }
        others.add(
                start(ProcessBuilder.Redirect.DISCARD, "black-box", "box", "--size", "16MB", "--pid", "" + car.pid()));
        List<Thread> clients = new ArrayList<>();
        for (int i = 0; i < WATCHERS; i++) {
            others.add(start(ProcessBuilder.Redirect.PIPE, "watch", "" + car.pid(), "--listen", "0"));
            String link = String.valueOf(others.getLast().inputReader(UTF_8).readLine())
                    .replaceFirst(".* ", "");
            boolean moves = i == 0;
            clients.add(Thread.ofPlatform().start(() -> keepAsking(link, car, moves)));
        }
        clients.forEach(Threads::join);
        for (Process other : others) {
            mostResidentBytes = Math.max(mostResidentBytes, DecodeRace.residentBytes(other));
        }
    }

    /** The one client that {@code moves} the brake pedal times how long each move takes to come back. */
    private void keepAsking(String link, Process car, boolean moves) {
        try (HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build()) {
            Thread.sleep(1000);
            JsonObject about = get(http, link.replace("/?", "/car?"));
            String run = "&run=" + about.get("run").getAsString();
            int brake = about.getAsJsonArray("values").asList().stream()
                    .map(value -> value.getAsJsonObject().get("name").getAsString())
                    .toList()
                    .indexOf(BRAKE);
            long row = 0;
            long movedNs = 0;
            boolean down = false;
            for (long ask = 0; car.isAlive(); ask++, Thread.sleep(ASK_EVERY_MS)) {
                JsonObject live = get(http, link.replace("/?", "/live?") + run + "&values=0,1,6,10,12&row=" + row);
                row = live.get("rows").getAsLong();
                JsonElement travel = live.getAsJsonArray("now").get(brake);
                if (movedNs != 0 && !travel.isJsonNull() && (travel.getAsDouble() == 100) == down) {
                    changesNs.recordValue(System.nanoTime() - movedNs);
                    movedNs = 0;
                }
                if (ask % ASKS_PER_TABLE == 0) {
                    get(http, link.replace("/?", "/tables?"));
                }
                if (ask % ASKS_PER_TABLE == 0 && moves) {
                    down = !down;
                    movedNs = System.nanoTime();
                    String form = "accelerator=0&button=0&brake=" + (down ? 100 : 0) + run;
                    var _ = http.sendAsync(
                            HttpRequest.newBuilder(URI.create(link.replace("/?", "/drive?")))
                                    .POST(HttpRequest.BodyPublishers.ofString(form))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding());
                }
            }
        } catch (IOException | InterruptedException e) {
            console.warn("a watcher's client failed: " + e);
        }
    }

    private static JsonObject get(HttpClient http, String url) throws IOException, InterruptedException {
        return JsonParser.parseString(
                        http.send(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString())
                                .body())
                .getAsJsonObject();
    }
}
