package io.canticle.vcu.faults;

import io.canticle.car.support.Units;
import io.canticle.text.InputException;
import io.canticle.vcu.logs.BlackBoxFolder;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints the last faults of a black box, or of one MCAP log. */
public record FaultList(Console console, int most, boolean allValues) {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd HH:mm:ss 'UTC, '", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    public int print(Path path) {
        List<LoggedFaults.Fault> faults = new ArrayList<>();
        try {
            if (Files.isDirectory(path)) {
                readFolder(path, faults);
            } else {
                read(path, faults);
            }
        } catch (IOException e) {
            throw new InputException(path, e);
        }
        faults.forEach(this::print);
        console.note(
                faults.size() < most
                        ? Units.count(faults.size(), "fault") + " in " + path
                        : "the last " + Units.count(most, "fault") + "; --last shows more");
        return Exit.DONE;
    }

    /** One bad file costs only its own faults. */
    private void readFolder(Path path, List<LoggedFaults.Fault> faults) throws IOException {
        List<Path> files = new BlackBoxFolder(path).files();
        if (files.isEmpty()) {
            throw new InputException(path.toString(), "this folder has none of a black box's files");
        }
        for (Path file : files.reversed()) {
            try {
                if (faults.size() < most && BlackBoxFolder.isNearFault(file)) {
                    read(file, faults);
                }
            } catch (NoSuchFileException rotatedAway) {
                // The black box is running.
            } catch (InputException e) {
                console.warn(String.valueOf(e.getMessage()));
            }
        }
    }

    private void read(Path file, List<LoggedFaults.Fault> later) throws IOException {
        LoggedFaults log = new LoggedFaults(file, most - later.size());
        later.addAll(0, log.read());
        if (!log.isWhole()) {
            console.warn(file + " is cut short or damaged, and was read as far as it goes");
        }
    }

    private void print(LoggedFaults.Fault fault) {
        // In virtual time, the log's time is the run's.
        boolean dated = fault.logNs() / 1e9 > fault.runSeconds() + 1;
        console.print((dated ? TIME.format(Instant.ofEpochSecond(0, fault.logNs())) : "")
                + (fault.runSeconds() < 0
                        ? ""
                        : String.format(Locale.ROOT, "%.2f s into the run: ", fault.runSeconds()))
                + fault.text()
                + (fault.repeats().get() == 0
                        ? ""
                        : ", and " + Units.count(fault.repeats().get(), "more time") + " in this file"));
        fault.consequences().forEach(line -> console.print("  " + line));
        boolean all = allValues || fault.readings().stream().noneMatch(LoggedFaults.Reading::shown);
        Table table = new Table("lrr").row("  Value", "A tick before", "In that tick");
        fault.readings().stream()
                .filter(reading -> all || reading.shown())
                .forEach(reading -> table.row("  " + reading.name(), reading.before(), reading.then()));
        if (!fault.readings().isEmpty()) {
            table.print(console);
        }
        console.print("  in " + fault.file());
        console.print("");
    }
}
