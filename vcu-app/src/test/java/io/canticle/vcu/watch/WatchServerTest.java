package io.canticle.vcu.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.Headers;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.FeedRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WatchServerTest {
    @TempDir
    Path folder;

    private WatchedCar car() throws IOException {
        return new WatchedCar(folder, "127.0.0.1", text -> text);
    }

    private static String status(boolean onLoopback, String header, String token, boolean changes) throws IOException {
        Headers headers = new Headers();
        for (String line : header.split("; ", -1)) {
            headers.add(line.split(" ", 2)[0], line.split(" ", 2)[1]);
        }
        InetAddress address =
                InetAddress.getByAddress(new byte[] {onLoopback ? (byte) 127 : 0, 0, 0, onLoopback ? (byte) 1 : 0});
        return Objects.requireNonNullElse(
                new Access(address, WatchedCar.TOKEN).refusal(headers, token, changes), "allowed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true  | Host localhost:9                              | ''               | false | allowed
            true  | Host [::1]; Origin http://[::1]               | 0123456789abcdef | true  | allowed
            true  | Host localhost                                | ''               | true  | needs the token
            true  | Host localhost; Authorization Bearer x        | 0123456789abcde  | true  | needs the token
            true  | Host localhost.example                        | 0123456789abcdef | false | loopback name
            true  | Host 127.0.0.1.example                        | ''               | false | loopback name
            true  | Host localhost; Host example                  | ''               | false | loopback name
            true  | Host localhost:1; Origin http://localhost:2   | 0123456789abcdef | true  | other pages
            true  | Host localhost; Origin null                   | ''               | false | other pages
            false | Host localhost                                | ''               | false | needs the token
            false | Host car; Authorization Bearer 0123456789abcdef | ''             | true  | allowed
            """)
    void whoMaySeeAndWhoMayChange(boolean onLoopback, String headers, String token, boolean changes, String result)
            throws IOException {
        assertThat(status(onLoopback, headers, token, changes)).contains(result);
    }

    @Test
    void theServerAppliesThoseRulesAndSurvivesNonsense() throws IOException {
        try (WatchedCar car = car()) {
            assertThat(car.request("GET /", "").body()).contains("uPlot");
            assertThat(car.request("GET /tables", "", "Host: example").status()).isEqualTo(403);
            assertThat(car.request("POST /set", "name=pedals.filter&value=1").status())
                    .isEqualTo(403);
            assertThat(car.request("GET /set?name=pedals.filter&value=1", "").status())
                    .isEqualTo(404);
            assertThat(car.request("GET /live?values=999&run=" + car.file.path().getFileName(), "")
                            .status())
                    .isEqualTo(400);
            assertThat(car.post("/set", "value=" + "1".repeat(5000)).status()).isEqualTo(400);
            assertThat(car.post("/set", "run=earlier").body()).contains("restarted");
            assertThat(car.post("/set", "name=pedals.filtr&value=1").body()).contains("did you mean \"pedals.filter\"");
            assertThat(car.post("/set", "name=drive.buzzer&value=1s").body()).contains("is not a setting that can");
            assertThat(car.post("/set", "name=pedals.torque_map&value=0,60,50").body())
                    .contains("never fall");
            assertThat(car.post("/drive", "accelerator=NaN&brake=0&button=0").body())
                    .contains("does not take");
            assertThat(car.post("/fault", "index=-1&on=1").body()).contains("does not take");
            for (String wrong : List.of(
                    "/mode index=0",
                    "/input index=0&value=1",
                    "/drive accelerator=0&brake=0&button=16",
                    "/drive accelerator=0&brake=0&button=1.5")) {
                assertThat(car.post(wrong.split(" ", 2)[0], wrong.split(" ", 2)[1])
                                .body())
                        .contains("does not take");
            }
            assertThat(car.get("/tables")).contains("No setting differs");
        }
    }

    @Test
    void aChangeIsMadeOnlyWithTheDriveOffAndReplaysAsIdentical() throws IOException {
        Path recording;
        try (WatchedCar car = car()) {
            recording = car.recording;
            assertThat(car.post("/set", "name=pedals.torque_map&value=0 90 100").body())
                    .contains("now 0, 90, 100 %");
            WatchedCar.until(
                    () -> car.post("/drive", "accelerator=0&brake=0&button=0").status() == 200
                            && car.get("/live").contains("\"conditions\":[]"));
            WatchedCar.until(() -> {
                car.post("/drive", "accelerator=0&brake=50&button=1");
                String answer = car.post("/set", "name=pedals.filter&value=20").body();
                return answer.contains("only while the drive is off");
            });
            WatchedCar.until(
                    () -> car.post("/drive", "accelerator=50&brake=0&button=0").status() == 200
                            && car.get("/tables").contains("[\"pedals_torque\",\"85"));
            assertThat(car.get("/live")).contains("pedals: torque_map was changed");
        }
        assertThat(Vcu.run("replay", recording).assertStatus(0).out()).contains("identical");
        assertThat(Vcu.run("decode", "--dbc", "examples/car.dbc", recording, "--csv", "-")
                        .assertStatus(0)
                        .out())
                .containsPattern("Pedals,pedals_torque,85");
    }

    @Test
    void tuningIsOffUnlessTheConfigurationAllowsIt() throws IOException {
        try (WatchedCar car = new WatchedCar(folder, "127.0.0.1", text -> text.replace("tuning = true", ""))) {
            assertThat(car.post("/set", "name=pedals.filter&value=30").body()).contains("tuning is off");
        }
    }

    @Test
    void theCarChecksWhatAWatcherFailedToCheck() throws IOException {
        try (WatchedCar car = car();
                TuningSession session = new TuningSession(FeedReader.require(car.file.path()))) {
            for (double[] numbers : new double[][] {{}, {-1}, {201}, {Double.NaN}, {1, 2}, new double[999]}) {
                assertThatThrownBy(() -> session.tuning().ask(FeedRequest.TUNE, 0, numbers))
                        .isInstanceOf(RefusedException.class);
            }
            for (int index : new int[] {-1, 99, Integer.MIN_VALUE}) {
                assertThatThrownBy(() -> session.tuning().ask(FeedRequest.TUNE, index, 1))
                        .isInstanceOf(RefusedException.class);
            }
            assertThatThrownBy(() -> session.tuning().ask(77, 0, 1)).isInstanceOf(RefusedException.class);
            assertThat(car.post("/set", "name=inverter.limit&value=50").status())
                    .isEqualTo(200);
            WatchedCar.until(() -> session.tuning().toml().equals("[modules.inverter]\nlimit = \"50 %\"\n"));
        }
    }

    @Test
    void aFaultThatComesAndGoesIsShownThroughoutAndThenNoMore() throws IOException {
        try (WatchedCar car = car()) {
            int shorted = FeedReader.require(car.file.path())
                    .catalog()
                    .faultSwitches()
                    .indexOf("bus motor is shorted");
            car.post("/fault", "on=1&index=" + shorted);
            WatchedCar.until(() -> car.get("/live").contains("motor: bus-off, or the device is lost, on and off"));
            car.post("/fault", "on=0&index=" + shorted);
            WatchedCar.until(() -> car.get("/live").contains("\"conditions\":[]"));
        }
    }
}
