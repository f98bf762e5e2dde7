package io.canticle.vcu.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.text.InputException;
import io.canticle.vcu.logs.Topics;
import io.canticle.vcu.mcap.McapWriter;
import io.canticle.vcu.mcap.Topic;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FaultListTest {
    private static final Topic VALUES = new Topic("/values", Topics.VALUES_SCHEMA, """
            {"properties":{
              "state":{"title":"drive.state","shown":true,"unit":"","labels":["off","on"]},
              "volts":{"title":"bms.volts","shown":false,"unit":"V","labels":[]}}}""");

    @TempDir
    Path folder;

    private static String fault(String text, boolean repeat) {
        return "{'fault':true,'repeat':" + repeat + ",'time_s':1.5,'message':'" + text + "'}";
    }

    /** Prints the faults of a log of these messages. Those that name a state are rows. */
    private String print(int most, boolean allValues, String... messages) throws IOException {
        Path file = folder.resolve("a.mcap");
        try (McapWriter writer = new McapWriter(file)) {
            for (String json : messages) {
                writer.write(json.contains("state") ? VALUES : Topics.EVENTS, 1_500_000_000, json.replace('\'', '"'));
            }
        }
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text);
        new FaultList(new Console(out, out, false), most, allValues).print(file);
        return text.toString().replaceAll(" +", " ");
    }

    @Test
    void aFaultIsShownWithTheValuesBeforeItAndInItsTick() throws IOException {
        String[] log = {"{'state':1,'volts':399.996}", fault("bms: silent", false), "{'state':0,'volts':null}"};
        assertThat(print(5, false, log))
                .startsWith("1.50 s into the run: bms: silent\n")
                .contains("drive.state on off", "1 fault in")
                .doesNotContain("bms.volts");
        assertThat(print(5, true, log)).contains("bms.volts 400 V ?");
    }

    @Test
    void repeatsAreCountedAndOtherEventsLeftOut() throws IOException {
        assertThat(print(
                        5,
                        false,
                        fault("a", false),
                        "{'fault':false}",
                        fault("a", true),
                        "{'state':0}",
                        fault("a", true)))
                .contains("a, and 2 more times in this file", "1 fault in");
    }

    @Test
    void onlyTheLastFaultsAreShown() throws IOException {
        assertThat(print(2, false, fault("old", false), "{'state':0}", fault("newer", false), fault("newest", false)))
                .containsSubsequence("run: newer", "run: newest", "the last 2 faults")
                .doesNotContain("run: old");
    }

    @Test
    void aMessageOfAnotherShapeIsAnErrorInTheInput() {
        assertThatThrownBy(() -> print(1, false, "{'fault':true}"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("not as Canticle writes them");
    }
}
