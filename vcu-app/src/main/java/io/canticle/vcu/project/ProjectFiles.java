package io.canticle.vcu.project;

import static java.util.Objects.requireNonNull;

import io.canticle.car.support.UsageException;
import io.canticle.text.TextFile;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files of a new project: a car, a drive, the rule scenarios, and perhaps modules in Java. */
public final class ProjectFiles {
    private static final List<String> RULES = List.of(
            "brake-sensor-lost",
            "brake-with-accelerator",
            "lost-bms",
            "lost-inverter",
            "pedals-disagree",
            "pedals-loose-wire",
            "pedals-released",
            "pedals-sensor-1-high",
            "pedals-sensor-1-low",
            "pedals-sensor-2-high",
            "pedals-sensor-2-low",
            "power",
            "ready-to-drive",
            "ready-to-drive-needs-brake",
            "ready-to-drive-pedal-down",
            "ready-to-drive-stuck-button",
            "regeneration",
            "shutdown-circuit");

    private static final Pattern DBC = Pattern.compile("(?m)^dbc = \"(.+?)\"");

    /** By their paths in the project. */
    final Map<String, String> texts = new LinkedHashMap<>();

    ProjectFiles(String car) {
        texts.put("car.toml", car);
        texts.put("drive.csv", template("drive.csv"));
        DBC.matcher(car).results().map(found -> found.group(1)).forEach(dbc -> texts.put(dbc, Examples.read(dbc)));
        RULES.forEach(rule -> texts.put("rules/" + rule + ".toml", Examples.read("rules/" + rule + ".toml")));
    }

    /** Makes it a Maven project, whose tests also run the scenarios. */
    void addModule(String name) {
        texts.put("src/main/java/" + name + ".java", template(name + ".java.txt"));
        texts.put("src/test/java/ScenariosTest.java", template("ScenariosTest.java.txt"));
    }

    public boolean hasJava() {
        return texts.keySet().stream().anyMatch(name -> name.endsWith(".java"));
    }

    /** Refuses a folder that has anything in it but hidden files, so that nothing is overwritten. */
    public void writeTo(Path folder) throws IOException {
        if (Files.exists(folder) && !isEmptyFolder(folder)) {
            throw new UsageException(folder + " already exists, and is not an empty folder; choose another name");
        }
        Map<String, String> files = new LinkedHashMap<>(texts);
        if (hasJava()) {
            BundledRepository repository = BundledRepository.find();
            repository.copyTo(folder.resolve("repository"));
            files.put("pom.xml", template("pom.xml.txt").replace("${version}", repository.version()));
            if (!Files.exists(folder.resolve(".gitignore"))) {
                files.put(".gitignore", "target/\n");
            }
        }
        for (Map.Entry<String, String> file : files.entrySet()) {
            Files.writeString(created(folder, file.getKey()), file.getValue(), StandardOpenOption.CREATE_NEW);
        }
    }

    private static boolean isEmptyFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return false;
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.allMatch(file -> file.getFileName().toString().startsWith("."));
        }
    }

    private static Path created(Path folder, String name) throws IOException {
        Path file = folder.toAbsolutePath().resolve(name);
        Files.createDirectories(requireNonNull(file.getParent()));
        return file;
    }

    static String template(String name) {
        try (InputStream in = ProjectFiles.class.getResourceAsStream(name)) {
            return TextFile.decode(requireNonNull(in, name).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
