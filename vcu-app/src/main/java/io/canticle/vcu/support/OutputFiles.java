package io.canticle.vcu.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.support.UsageException;
import io.canticle.text.InputException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Opens the files that a command writes, and checks their paths first, so that no work is lost to a wrong one. */
public final class OutputFiles {
    private OutputFiles() {}

    /** Refuses a file that is named twice, since writing it would destroy the other use. */
    public static void requireDistinct(List<@Nullable Path> files) {
        List<Path> named = new ArrayList<>();
        for (Path file : files) {
            if (file != null && (Files.isRegularFile(file) || !Files.exists(file))) {
                if (named.stream().anyMatch(earlier -> isSame(earlier, file))) {
                    throw new UsageException(file + " is named twice; give each output a file of its own");
                }
                named.add(file);
            }
        }
    }

    /** Checks that each output can be written, and differs from the inputs and the other outputs. Nulls are skipped. */
    public static void prepare(List<Path> inputs, @Nullable Path... outputs) {
        List<@Nullable Path> files = new ArrayList<>(inputs.stream()
                .map(path -> path.toAbsolutePath().normalize())
                .distinct()
                .toList());
        files.addAll(Arrays.asList(outputs));
        requireDistinct(files);
        Arrays.stream(outputs).forEach(OutputFiles::requireWritable);
    }

    private static boolean isSame(Path a, Path b) {
        try {
            return Files.isSameFile(a, b);
        } catch (IOException notThereYet) {
            return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
        }
    }

    /** Checks that the file can be written, and leaves it as it is. */
    private static void requireWritable(@Nullable Path file) {
        if (file == null || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file))) {
            return;
        }
        boolean existed = Files.exists(file, LinkOption.NOFOLLOW_LINKS);
        try {
            Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)
                    .close();
            if (!existed) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new InputException(file, e);
        }
    }

    /** Writes the file. On failure, prints the reason and returns false. */
    public static boolean write(Path file, String text, Console console) {
        console.out().flush();
        try {
            Files.write(file, text.getBytes(UTF_8));
            return true;
        } catch (IOException e) {
            console.error(String.valueOf(new InputException(file, e).getMessage()));
            return false;
        }
    }

    /** Opens a file that a run writes as it goes. The first failed write prints a warning at once. */
    public static OutputStream openForRun(Path file, Console console) {
        return new WarningStream(open(file), file, console);
    }

    /** A plain file stream, which allocates nothing as it writes and so causes no collection. */
    public static OutputStream open(Path file) {
        try {
            return new FileOutputStream(file.toFile());
        } catch (IOException e) {
            throw new InputException(file, e);
        }
    }
}
