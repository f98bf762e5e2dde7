package io.canticle.car.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.vcu.test.Scenario;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A copy of an example that a test can change, and hold to short scenarios. */
public final class ExampleCar {
    /** Two presses with the brake. The car is in drive from 6.1 s. */
    public static final String START = "2,0,0,40,1\n2.2,0,0,40,0\n4,0,0,40,1\n4.2,0,0,0,0\n";

    private final Path folder;
    private final Map<String, TreeMap<Double, String>> columns = new LinkedHashMap<>();
    private String text;
    private String rows = START + "7,100,100,0,0\n";

    public ExampleCar(Path folder, String name) {
        this.folder = folder;
        text = ExampleFiles.read(name + ".toml");
        Stream.of("car", "orion", "bms", "dash", "dti", "cockpit")
                .forEach(dbc -> write(dbc + ".dbc", ExampleFiles.read(dbc + ".dbc")));
    }

    @CanIgnoreReturnValue
    public Path write(String name, String content) {
        try {
            return Files.writeString(folder.resolve(name), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Replaces the first match, of which there must be one. */
    @CanIgnoreReturnValue
    public ExampleCar with(String regex, String replacement) {
        assertThat(text).containsPattern(regex);
        text = text.replaceFirst(regex, replacement);
        return this;
    }

    /** The rows of the driver's four columns, in place of a start and full pedal from 7 s. */
    @CanIgnoreReturnValue
    public ExampleCar driven(String driversRows) {
        rows = driversRows;
        return this;
    }

    /**
     * A further column, with its cell from each of these times on, such as {@code "0=20 8=70"}. Call it after {@link
     * #driven}.
     */
    @CanIgnoreReturnValue
    public ExampleCar column(String name, String cells) {
        TreeMap<Double, String> own = new TreeMap<>();
        Stream.of(cells.split(" ", -1))
                .map(pair -> pair.split("=", -1))
                .forEach(pair -> own.put(Double.valueOf(pair[0]), pair[1]));
        columns.put(name, own);
        return this;
    }

    public Path inputs() {
        TreeMap<Double, String> drivers = new TreeMap<>(Map.of(0.0, "0,0,0,0"));
        rows.lines().map(row -> row.split(",", 2)).forEach(row -> drivers.put(Double.valueOf(row[0]), row[1]));
        List<TreeMap<Double, String>> all =
                Stream.concat(Stream.of(drivers), columns.values().stream()).toList();
        return write(
                "drive.csv",
                "time_s,apps1_pct,apps2_pct,brake_pct,start_button"
                        + columns.keySet().stream().map(name -> "," + name).collect(Collectors.joining()) + "\n"
                        + all.stream()
                                .flatMap(each -> each.keySet().stream())
                                .distinct()
                                .sorted()
                                .map(time -> time
                                        + all.stream()
                                                .map(each -> ","
                                                        + each.floorEntry(time).getValue())
                                                .collect(Collectors.joining())
                                        + "\n")
                                .collect(Collectors.joining()));
    }

    public Path file() {
        return write("car.toml", text);
    }

    /** Throws if the configuration is refused. */
    public List<String> warnings() {
        BoardConfig config = BoardConfig.simulated(ConfigText.read(file()));
        BoardCheck.of(config);
        return config.source.warnings();
    }

    /** Each table's keys are separated by semicolons. One that begins with its kind is a fault. */
    public void assertHolds(double seconds, String... tables) {
        String rest = Stream.of(tables)
                .map(keys -> (keys.startsWith("kind") ? "[[faults]];" : "[[expect]];") + keys + ";")
                .collect(Collectors.joining());
        String scenario =
                "version=1;boards=['%s'];inputs='%s';duration='%s s';%s".formatted(file(), inputs(), seconds, rest);
        Scenario.parse(scenario.replace(';', '\n'), folder).assertHolds();
    }
}
