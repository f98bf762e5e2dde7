package io.canticle.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.canticle.can.CanFrame;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Table;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * {@code vcu decode} on a 1 GB log, in turns with python-can and canmatrix. The log repeats one block of random frames.
 * Python gets that block once, writes nothing, and is timed without its start; {@code vcu} is timed whole, and writes
 * text.
 */
final class DecodeRace {
    private static final int BLOCK_FRAMES = 100_000;
    private static final double LEAST_RATIO = 10;
    private static final Pattern PEAK = Pattern.compile("VmHWM:\\s*(\\d+)");

    private record Taken(double seconds, long residentBytes) {}

    private final Path folder;
    private final Console console;
    private final List<String> block = new ArrayList<>();

    DecodeRace(Path folder, Console console) throws IOException {
        this.folder = folder;
        this.console = console;
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        List<DbcMessage> messages = Dbc.read(folder.resolve("car.dbc")).messages();
        Random random = new Random(1);
        for (int i = 0; i < BLOCK_FRAMES; i++) {
            CanFrame frame = messages.get(random.nextInt(messages.size())).newFrame();
            block.add(") can0 " + frame.data(frame.length(), random.nextLong()) + "\n");
        }
    }

    /**
     * Returns whether it was ten times as fast, and took no more than a quarter more memory than for a tenth of the
     * log.
     */
    boolean measure(double length, int rounds, String peerScript) throws IOException, InterruptedException {
        write("block.log", 1);
        write("tenth.log", (long) (1e8 * length));
        long frames = write("whole.log", (long) (1e9 * length));
        long smallBytes = decode("tenth.log").residentBytes;
        Table table = new Table("lrrrr").row("Round", "vcu, frames/s", "Python, frames/s", "Ratio", "vcu's memory");
        boolean holds = true;
        for (int round = 1; round <= rounds; round++) {
            console.note("round " + round + " of " + rounds);
            double theirs = BLOCK_FRAMES / peerSeconds(peerScript);
            Taken taken = decode("whole.log");
            double ours = frames / taken.seconds;
            table.row(
                    "" + round,
                    Units.count((long) ours),
                    Units.count((long) theirs),
                    String.format(Locale.ROOT, "%.1f", ours / theirs),
                    (taken.residentBytes >> 20) + " MB");
            holds &= ours / theirs >= LEAST_RATIO && taken.residentBytes <= smallBytes + smallBytes / 4;
        }
        console.print(Units.count(frames) + " frames in " + Files.size(folder.resolve("whole.log")) / 1_000_000
                + " MB; a tenth of them took " + (smallBytes >> 20) + " MB of memory");
        table.print(console);
        return holds;
    }

    /** Whole blocks, up to this size or just past it. Returns the number of frames. */
    private long write(String name, long bytes) throws IOException {
        long frames = 0;
        try (Writer out = Files.newBufferedWriter(folder.resolve(name), US_ASCII)) {
            for (long size = 0; size < bytes || frames % BLOCK_FRAMES != 0; frames++) {
                String line = "(" + (1_750_000_000 + frames / 4000) + "."
                        + Long.toString(1_000_000 + frames % 4000 * 250).substring(1)
                        + block.get((int) (frames % BLOCK_FRAMES));
                out.write(line);
                size += line.length();
            }
        }
        return frames;
    }

    private Taken decode(String log) throws IOException, InterruptedException {
        List<String> command = CarBenchmark.vcu();
        // The launcher leaves this limit on the compiler off for decoding.
        command.remove("-XX:TieredStopAtLevel=1");
        command.addAll(List.of("decode", "--dbc", "car.dbc", log));
        long startNs = System.nanoTime();
        Process vcu = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        long residentBytes = 0;
        while (!vcu.waitFor(Duration.ofMillis(50))) {
            residentBytes = Math.max(residentBytes, residentBytes(vcu));
        }
        if (vcu.exitValue() != Exit.DONE) {
            throw new IOException("decode failed: " + vcu.errorReader(US_ASCII).readLine());
        }
        return new Taken((System.nanoTime() - startNs) / 1e9, residentBytes);
    }

    /** The most so far, or 0 if it has ended. */
    static long residentBytes(Process process) {
        try {
            Matcher peak = PEAK.matcher(Files.readString(Path.of("/proc/" + process.pid() + "/status")));
            return peak.find() ? 1024 * Long.parseLong(peak.group(1)) : 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    private double peerSeconds(String script) throws IOException, InterruptedException {
        Process python = new ProcessBuilder("/usr/bin/python3", "-c", script, "car.dbc", "block.log")
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String seconds = python.inputReader(US_ASCII).lines().reduce("", (_, last) -> last);
        if (python.waitFor() != 0) {
            throw new IOException("the peer failed; it needs Debian's python3-can and python3-canmatrix");
        }
        return Double.parseDouble(seconds);
    }
}
