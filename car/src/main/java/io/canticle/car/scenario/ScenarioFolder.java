package io.canticle.car.scenario;

import static java.util.Objects.requireNonNull;

import io.canticle.text.InputException;
import io.canticle.text.TextFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the scenarios in a folder. */
public final class ScenarioFolder {
    private static final int MAX_BYTES = 1 << 20;

    /** A file with any of these is meant as a scenario, even if it has mistakes. A board's configuration has none. */
    private static final Pattern MARK = Pattern.compile("(?m)^\\s*(\\[+\\s*expect|(boards|duration|expect)\\s*=)");

    private static final Pattern EXPECT = Pattern.compile("(?m)^\\s*(\\[+\\s*expect|expect\\s*=\\s*\\[\\s*\\{)");
    private static final Pattern BOARD_MARK = Pattern.compile("(?m)^\\s*(\\[\\s*)?buses\\b");

    private ScenarioFolder() {}

    public static List<Path> list(Path folder) {
        List<Path> found;
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            found = all.filter(file ->
                            file.toString().toLowerCase(Locale.ROOT).endsWith(".toml") && !Files.isDirectory(file))
                    .filter(file -> !isLeftOut(folder.relativize(file)) && isScenario(file))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new InputException(folder, e);
        } catch (UncheckedIOException e) {
            throw new InputException(folder, requireNonNull(e.getCause()));
        }
        if (found.isEmpty()) {
            throw new InputException(folder.toString(), "there is no scenario in this folder");
        }
        return found;
    }

    /** Hidden folders, and Maven's copies. */
    private static boolean isLeftOut(Path relative) {
        for (Path part : relative) {
            if (part.toString().startsWith(".") || part.toString().equals("target")) {
                return true;
            }
        }
        return false;
    }

    /** A file that cannot be read counts as a scenario, so that its error is reported. */
    private static boolean isScenario(Path file) {
        try {
            String text = TextFile.read(file, MAX_BYTES);
            return EXPECT.matcher(text).find()
                    || (MARK.matcher(text).find() && !BOARD_MARK.matcher(text).find());
        } catch (InputException unreadable) {
            return true;
        }
    }
}
