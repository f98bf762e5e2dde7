package io.canticle.car.safety;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.testing.ExampleFiles;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The example cars that the tests run, with the frames that a faulty node may imitate. */
enum Model {
    BAMOCAR("car", "bms", 0x181, 0x1860_40F3),
    CASCADIA("cascadia", "battery", 0x0AB, 0x6B0),
    AMK("amk", "battery", 0x288, 0x411),
    OWN_WIRING("one-motor", "battery", 0x0AB, 0x6B0);

    /** For the examples that have none. */
    private static final String CHARGER = """
            [modules.charger]
            kind = "elcon"
            bus = "battery"
            max_voltage = "400 V"
            max_current = "10 A"
            """;

    final String example;
    final String bmsBus;
    final int inverterId;
    final int bmsId;

    Model(String example, String bmsBus, int inverterId, int bmsId) {
        this.example = example;
        this.bmsBus = bmsBus;
        this.inverterId = inverterId;
        this.bmsId = bmsId;
    }

    /** Only the Bamocar's car comes on three boards. Each board is named as its file is. */
    List<BoardConfig> boards(boolean three, UnaryOperator<String> edit) {
        Map<String, String> files = Stream.of("car.dbc", "orion.dbc", "bms.dbc", "dash.dbc")
                .collect(Collectors.toMap(file -> file, ExampleFiles::read));
        return (three ? Stream.of("front", "rear", "dash") : Stream.of(example))
                .map(name -> {
                    String text = ExampleFiles.read(name + ".toml").replace("name = \"car\"", "name = '" + name + "'");
                    if (this == CASCADIA || this == AMK) {
                        text = text.replace("[modules.bms]", "[modules.bms]\nserves = ['drive', 'charger']") + CHARGER;
                    }
                    return new BoardConfig(ConfigText.recorded(name, edit.apply(text), files), false);
                })
                .toList();
    }
}
