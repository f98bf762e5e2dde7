package io.canticle.vcu.project;

import static java.util.Objects.requireNonNull;

import io.canticle.car.support.Names;
import io.canticle.car.support.UsageException;
import io.canticle.text.TextFile;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The files of a project that drives on the simulator as it stands.
 *
 * @param java whether it also has a Maven project with one module
 */
public record NewProject(InverterChoice inverter, BmsChoice bms, boolean java) {
    public enum InverterChoice {
        CASCADIA,
        AMK,
        BAMOCAR,
        DTI
    }

    public enum BmsChoice {
        ORION,
        OWN,
        KCLEAR
    }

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

    /** Refuses a folder that has anything in it but hidden files, so that nothing is overwritten. */
    public void writeTo(Path folder) throws IOException {
        if (Files.exists(folder) && !isEmptyFolder(folder)) {
            throw new UsageException(folder + " already exists, and is not an empty folder; choose another name");
        }
        Map<String, String> files = texts();
        if (java) {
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

    /** By their paths in the project. */
    Map<String, String> texts() {
        Map<String, String> files = new LinkedHashMap<>();
        files.put("car.toml", configuration());
        files.put("drive.csv", template("drive.csv"));
        files.put("dash.dbc", Examples.read("dash.dbc"));
        if (inverter == InverterChoice.DTI) {
            files.put("dti.dbc", Examples.read("dti.dbc"));
        }
        if (bms != BmsChoice.KCLEAR) {
            String dbc = bms == BmsChoice.ORION ? "orion.dbc" : "bms.dbc";
            files.put(dbc, Examples.read(dbc));
        }
        RULES.forEach(rule -> files.put("rules/" + rule + ".toml", Examples.read("rules/" + rule + ".toml")));
        if (java) {
            files.put("src/main/java/TractionControl.java", template("TractionControl.java.txt"));
            files.put("src/test/java/TractionControlTest.java", template("TractionControlTest.java.txt"));
            files.put("src/test/java/ScenariosTest.java", template("ScenariosTest.java.txt"));
        }
        return files;
    }

    private String configuration() {
        // A relay bit does not show that precharge is over, so each of these has a second condition.
        String highVoltage = template(reportsVoltage() ? "high-voltage-bus.toml" : "high-voltage-line.toml");
        return template("car.toml")
                .replace("${limiter}", limiterKeys())
                .replace("${traction}", java ? template("traction.toml") : "")
                .replace("${limits}", "\"limiter.torque\"" + (java ? ", \"traction.torque\"" : ""))
                .replace("${inverter}", template("inverter-" + Names.key(inverter) + ".toml"))
                .replace("${bms}", template("bms-" + Names.key(bms) + ".toml"))
                .replace("${high_voltage}", highVoltage);
    }

    /** As much as the chosen devices report. The inverter's readings come sooner than the BMS's. */
    private String limiterKeys() {
        List<String> keys = new ArrayList<>();
        List<String> temperatures = new ArrayList<>();
        if (inverter == InverterChoice.BAMOCAR) {
            keys.add("full_torque = \"130 Nm\"  # what the inverter gives at 100 %");
        } else {
            temperatures.add(derating("inverter.motor_temperature", 100, 120));
            temperatures.add(
                    inverter == InverterChoice.AMK
                            ? derating("inverter.temperature", 50, 60)
                            : derating("inverter.temperature", 80, 100));
        }
        if (reportsVoltage() || bms != BmsChoice.KCLEAR) {
            keys.addAll(reading(reportsVoltage() ? "inverter" : "bms", "voltage", "current"));
        }
        if (bms != BmsChoice.KCLEAR) {
            keys.addAll(reading("bms", "discharge_limit", "charge_limit"));
            temperatures.add(derating("bms.temperature", 50, 58));
        }
        if (!temperatures.isEmpty()) {
            keys.add("temperatures = [\n" + String.join("", temperatures) + "]");
        }
        return String.join("\n", keys) + "\n";
    }

    private boolean reportsVoltage() {
        return inverter == InverterChoice.CASCADIA || inverter == InverterChoice.DTI;
    }

    private static List<String> reading(String module, String... names) {
        return Stream.of(names)
                .map(name -> name + " = \"" + module + "." + name + "\"")
                .toList();
    }

    private static String derating(String value, int fromCelsius, int toCelsius) {
        return "    { value = \"" + value + "\", from = \"" + fromCelsius + " C\", to = \"" + toCelsius + " C\" },\n";
    }

    private static String template(String name) {
        try (InputStream in = NewProject.class.getResourceAsStream(name)) {
            return TextFile.decode(requireNonNull(in, name).readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
