package io.canticle.car.sim;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.text.InputException;
import io.canticle.text.TextFile;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Any bytes as the driver's inputs. They give an input error or values in range, whatever title stands above them. */
public final class CsvFuzzer {
    private static final long[] TIMES_NS = {0, 500_000_000, 1_500_000_000, 2_000_000_000, 1L << 40, Long.MAX_VALUE};

    private CsvFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        String text = TextFile.decode(data);
        List<Double> values = sample(text);
        String titled = "\uFEFFLap \"3\r\n\r\n" + text.replace("\n", " \r\n");
        // A title uses up one of the lines that may stand above the header.
        check(
                values.equals(sample(TextFile.decode(titled.getBytes(UTF_16BE))))
                        || text.lines().count() > 50,
                "a title, blanks and encodings change nothing");
    }

    private static List<Double> sample(String text) {
        List<Double> values = new ArrayList<>();
        try {
            DriverScript script = InputsFile.parse("x.csv", text, WireNames.NONE);
            for (long timeNs : TIMES_NS) {
                for (int column = 0; column <= DriverScript.BUTTON; column++) {
                    values.add(script.at(column, timeNs));
                    check(Math.abs(values.getLast()) <= 1000, "travel is in range");
                }
                check(values.getLast() == 0 || values.getLast() == 1, "the button is 0 or 1");
            }
        } catch (InputException e) {
            check(e.getMessage().startsWith("x.csv:"), "a refusal names its file");
        }
        return values;
    }

    public static List<byte[]> seeds() {
        return Stream.of(
                        "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n0,0,0,0,0\n# c\n1.5,1e1,-.5,\"4,5\",1\n",
                        "Lap;;\nStart Button;TIME_S;Note;apps1_pct;apps2_pct;brake-pct\n"
                                + "yes;1,500;\"a;\"\"\nb\";10,5 %;11;30\n;;;\nno;2;5\";0;0;0",
                        "time_s\tapps1_pct\tapps2_pct\tbrake_pct\tstart_button\t\n1.250\t1\t2\t3\ttrue\t\n")
                .map(text -> text.getBytes(UTF_8))
                .toList();
    }
}
