package io.canticle.vcu.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.realtime.Threads;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.FeedFile;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.Listeners;
import io.canticle.vcu.formats.BusDbcs;
import io.canticle.vcu.record.Recorder;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;

/** The example car in virtual time, with a real feed and a real server. A thread of its own keeps it ticking. */
final class WatchedCar implements AutoCloseable {
    static final String TOKEN = "0123456789abcdef";

    record Reply(int status, String body) {}

    final Path recording;
    final FeedFile file;
    final WatchServer server;

    private final Recorder recorder;
    private final Listeners listeners;
    private final Simulation simulation;
    private final List<Thread> threads = new ArrayList<>();
    private volatile boolean closing;

    WatchedCar(Path folder, String listen, UnaryOperator<String> edit) throws IOException {
        ConfigText source = ConfigText.recorded(
                "car.toml", edit.apply(Examples.read("car.toml")), Map.of("car.dbc", Examples.read("car.dbc")));
        BoardConfig config = new BoardConfig(source, false);
        recording = folder.resolve("drive.rec");
        try (Simulation twin = new Simulation(List.of(config), DriverScript.AT_REST)) {
            recorder = new Recorder(
                    Files.newOutputStream(recording), source, twin.host(0).tunables(), false);
        }
        simulation = new Simulation(List.of(config), DriverScript.AT_REST, _ -> recorder);
        Feed feed = new Feed(simulation.boards(), simulation.handControls(), simulation.world.clock, false);
        listeners = new Listeners(feed, true);
        PrintWriter unread = new PrintWriter(new StringWriter());
        file = new FeedFile(feed, listeners, new Console(unread, unread, false));
        simulation.afterEachTick(feed::afterTick);
        feed.begin(0, 0);
        server = new WatchServer(new InetSocketAddress(listen, 0), TOKEN, new BusDbcs());
        threads.add(Thread.ofPlatform().start(() -> {
            while (!closing) {
                simulation.runUntil(simulation.nowNs() + 10_000_000);
                LockSupport.parkNanos(2_000_000);
            }
        }));
        threads.add(Thread.ofPlatform().start(() -> server.show(FeedReader.require(file.path()), () -> !closing)));
        until(() ->
                request("GET /live", "", "Authorization: Bearer " + TOKEN).body.contains("\"live\""));
    }

    static void until(BooleanSupplier condition) {
        long endNs = System.nanoTime() + 120_000_000_000L;
        while (!condition.getAsBoolean()) {
            assertThat(endNs - System.nanoTime()).as("the condition came true").isPositive();
            LockSupport.parkNanos(5_000_000);
        }
    }

    /** By hand, since the JDK's client will not send another Host. */
    Reply request(String line, String body, String... headers) {
        String all = String.join("\r\n", headers);
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(server.link()).getPort())) {
            socket.getOutputStream()
                    .write((line + " HTTP/1.1\r\n" + (all.contains("Host:") ? "" : "Host: localhost\r\n")
                                    + (all.isEmpty() ? "" : all + "\r\n") + "Connection: close\r\nContent-Length: "
                                    + body.length() + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
            String reply = new String(socket.getInputStream().readAllBytes(), UTF_8);
            return new Reply(Integer.parseInt(reply.substring(9, 12)), reply.substring(reply.indexOf("\r\n\r\n") + 4));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A busy machine can outlast the sender's patience, so it asks again. */
    Reply post(String path, String form) {
        Reply reply = request(
                "POST " + path, "run=" + file.path().getFileName() + "&" + form, "Authorization: Bearer " + TOKEN);
        return reply.body.contains("did not answer") ? post(path, form) : reply;
    }

    String get(String path) {
        return request("GET " + path, "").body;
    }

    @Override
    public void close() {
        closing = true;
        threads.forEach(Threads::join);
        server.close();
        simulation.shutDown();
        listeners.close();
        file.close();
        simulation.close();
        recorder.close();
    }
}
