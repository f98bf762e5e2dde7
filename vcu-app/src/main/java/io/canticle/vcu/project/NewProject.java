package io.canticle.vcu.project;

import static io.canticle.vcu.project.ProjectFiles.template;

import io.canticle.car.support.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A project for a choice of devices, which drives on the simulator as it stands.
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

    public ProjectFiles files() {
        ProjectFiles files = new ProjectFiles(configuration());
        if (java) {
            files.addModule("TractionControl");
            files.texts.put("src/test/java/TractionControlTest.java", template("TractionControlTest.java.txt"));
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
}
