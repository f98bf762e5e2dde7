package io.canticle.vcu.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.support.UsageException;
import io.canticle.text.InputException;
import io.canticle.vcu.decode.Decoder;
import io.canticle.vcu.decode.LineOutput;
import io.canticle.vcu.decode.Logs;
import io.canticle.vcu.decode.McapOutput;
import io.canticle.vcu.decode.Output;
import io.canticle.vcu.formats.BusDbcs;
import io.canticle.vcu.logs.McapFile;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.OutputFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu decode}: reads the options, and hands over to {@link Decoder}. */
@Command(
        name = "decode",
        description = "Decodes a log or a recording as a stream.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu decode --dbc car.dbc out.log --json out.jsonl",
            "  vcu decode --dbc motor=motor.dbc --dbc bms=bms.dbc drive.rec --mcap drive.mcap",
            "  candump -L can0 | vcu decode --dbc car.dbc"
        })
final class DecodeCommand implements Callable<Integer> {
    // Bits of a file's mode.
    private static final int FILE_TYPE = 0xF000;
    private static final int PIPE = 0x1000;
    private static final int SOCKET = 0xC000;

    private final Console console;

    @Option(
            names = "--dbc",
            paramLabel = "[BUS=]FILE",
            required = true,
            description = "The messages and their signals, for all buses or for one. May be repeated.")
    private List<String> dbcs = new ArrayList<>();

    @Parameters(
            arity = "0..1",
            paramLabel = "LOG",
            description = "candump, ASC, BLF, TRC, CSV, a recording or MCAP. Default, or -: standard input.")
    private Path log = Path.of("-");

    @Option(names = "--bus", paramLabel = "NAME", description = "Only frames of this interface.")
    private @Nullable String bus;

    @Option(
            names = "--json",
            paramLabel = "FILE",
            description = "Write one line of JSON a frame, in place of text; - is standard output.")
    private @Nullable Path json;

    @Option(names = "--csv", paramLabel = "FILE", description = "Write a row of CSV a signal; - is standard output.")
    private @Nullable Path csv;

    @Option(names = "--mcap", paramLabel = "FILE", description = "Write MCAP, with a topic for each message.")
    private @Nullable Path mcap;

    DecodeCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        List<BusDbcs.Choice> choices = dbcs.stream().map(BusDbcs.Choice::of).toList();
        if (isStandard(json) && isStandard(csv)) {
            throw new UsageException("only one of --json and --csv can go to standard output");
        }
        if (isStandard(mcap)) {
            throw new UsageException("--mcap needs a file, since its index is written in place");
        }
        OutputFiles.prepare(
                Stream.concat(choices.stream().map(BusDbcs.Choice::file), Stream.of(log))
                        .filter(file -> !isStandard(file))
                        .toList(),
                isStandard(json) ? null : json,
                isStandard(csv) ? null : csv,
                mcap);
        BusDbcs messages = BusDbcs.read(choices, console::warn);
        try (InputStream in = isStandard(log) ? System.in : Files.newInputStream(log)) {
            String name = isStandard(log) ? "standard input" : log.toString();
            return decode(messages, name, Logs.open(name, in, console::warn));
        } catch (IOException e) {
            throw new InputException(log, e);
        }
    }

    private static boolean isStandard(@Nullable Path file) {
        return file != null && file.toString().equals("-");
    }

    private int decode(BusDbcs messages, String name, FrameSource frames) throws IOException {
        Map<Path, PrintWriter> writers = new LinkedHashMap<>();
        List<Output> outputs = new ArrayList<>();
        McapFile mcapFile = mcap == null ? null : new McapFile(mcap, console);
        boolean written = true;
        int status;
        try {
            if (mcapFile != null) {
                outputs.add(new McapOutput(mcapFile, console));
            }
            if (json != null) {
                outputs.add(new LineOutput(LineOutput.Form.JSON, writers.computeIfAbsent(json, this::open)));
            }
            if (csv != null) {
                outputs.add(new LineOutput(LineOutput.Form.CSV, writers.computeIfAbsent(csv, this::open)));
            }
            if (outputs.isEmpty()) {
                outputs.add(new LineOutput(LineOutput.Form.TEXT, writers.computeIfAbsent(Path.of("-"), this::open)));
            }
            status = new Decoder(messages, bus, outputs, console).decode(name, frames);
        } finally {
            written &= mcapFile == null || mcapFile.finish(0);
            for (Map.Entry<Path, PrintWriter> writer : writers.entrySet()) {
                written &= finish(writer.getKey(), writer.getValue());
            }
        }
        return written ? status : Exit.HOST;
    }

    private PrintWriter open(Path file) {
        return isStandard(file) ? console.out() : new PrintWriter(OutputFiles.open(file), false, UTF_8);
    }

    private boolean finish(Path file, PrintWriter out) {
        if (!isStandard(file)) {
            out.close();
        }
        boolean failed = out.checkError() && !(isStandard(file) && writesToAPipe());
        if (failed) {
            console.error((isStandard(file) ? "standard output" : file) + ": could not be written in full");
        }
        return !failed;
    }

    /** A reader such as {@code head} may close the pipe early, which is not a failure. A full disk is a failure. */
    private static boolean writesToAPipe() {
        try {
            int type = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & FILE_TYPE;
            return type == PIPE || type == SOCKET;
        } catch (IOException e) {
            return false;
        }
    }
}
