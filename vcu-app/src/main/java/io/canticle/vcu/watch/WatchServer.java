package io.canticle.vcu.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.canticle.car.support.UsageException;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.FeedRequest;
import io.canticle.vcu.formats.BusDbcs;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves the live page and its data over HTTP. The paths are private to the page, and may change. */
public final class WatchServer implements AutoCloseable {
    public static final InetSocketAddress USUAL_ADDRESS = new InetSocketAddress(InetAddress.getLoopbackAddress(), 8420);
    public static final String TOKEN_VARIABLE = "CANTICLE_WATCH_TOKEN";

    private static final int MOST_PLOTTED = 16;
    private static final int MOST_BODY_BYTES = 4096;
    /** The JDK's server reads these once. They bound what slow clients can hold. */
    private static final Map<String, String> LIMITS = Map.of(
            "sun.net.httpserver.nodelay", "true",
            "sun.net.httpserver.maxReqTime", "10",
            "sun.net.httpserver.maxRspTime", "20",
            "sun.net.httpserver.maxReqHeaderSize", "32768",
            "jdk.httpserver.maxConnections", "64");

    private record Reply(int status, String type, String body) {
        static Reply text(int status, String text) {
            return new Reply(status, "text/plain", text);
        }

        static Reply json(JsonObject json) {
            return new Reply(200, "application/json", json.toString());
        }
    }

    private final LivePage page = LivePage.load();
    private final Access access;
    private final BusDbcs dbcs;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool(
            Thread.ofPlatform().name("canticle-http").daemon().factory());
    private volatile @Nullable CarView view;

    /** With no token, it makes one up. The DBCs come before those of the car's configuration. */
    public WatchServer(InetSocketAddress address, @Nullable String token, BusDbcs dbcs) {
        this.dbcs = dbcs;
        access = new Access(address.getAddress(), token);
        LIMITS.forEach(System::setProperty);
        try {
            server = HttpServer.create(address, 0, "/", this::handle);
        } catch (IOException e) {
            throw new UsageException("cannot listen on " + address.getHostString() + ":" + address.getPort() + ": "
                    + e.getMessage() + "; give --listen another port");
        }
        server.setExecutor(threads);
        server.start();
    }

    /** With the token in it. */
    public String link() {
        InetAddress address = server.getAddress().getAddress();
        String host = address.isAnyLocalAddress()
                ? "localhost"
                : address instanceof Inet6Address
                        ? "[" + (address.isLoopbackAddress() ? "::1" : address.getHostAddress()) + "]"
                        : address.getHostAddress();
        return "http://" + host + ":" + server.getAddress().getPort() + "/?token=" + access.token;
    }

    /** Shows this run until it ends. What it last showed stays until the next. */
    public void show(FeedReader car, BooleanSupplier goOn) {
        CarView next = new CarView(car, dbcs);
        view = next;
        next.end(car.follow(next, goOn));
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Reply reply;
            try {
                reply = answer(exchange);
            } catch (RefusedException e) {
                reply = Reply.text(409, String.valueOf(e.getMessage()));
            } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
                reply = Reply.text(400, "the request is not as the page makes them");
            }
            Headers headers = exchange.getResponseHeaders();
            headers.set("Content-Type", reply.type + "; charset=utf-8");
            headers.set("Content-Security-Policy", page.policy());
            headers.set("X-Content-Type-Options", "nosniff");
            headers.set("Referrer-Policy", "same-origin");
            headers.set("Cache-Control", "no-store");
            byte[] body = reply.body.getBytes(UTF_8);
            boolean headOnly = exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(reply.status, headOnly ? -1 : body.length);
            exchange.getResponseBody().write(body, 0, headOnly ? 0 : body.length);
        }
    }

    private Reply answer(HttpExchange exchange) throws IOException {
        String method = exchange.getRequestMethod();
        String path = String.valueOf(exchange.getRequestURI().getPath());
        Map<String, String> query = fields(exchange.getRequestURI().getRawQuery());
        String refusal =
                access.refusal(exchange.getRequestHeaders(), query.getOrDefault("token", ""), !method.equals("GET"));
        CarView car = view;
        if (refusal != null) {
            return Reply.text(403, refusal);
        } else if (method.equals("GET") && path.equals("/")) {
            return new Reply(200, "text/html", page.html());
        } else if (car == null) {
            return Reply.text(503, "no car is running");
        }
        return switch (method + " " + path) {
            case "GET /car" -> Reply.json(car.describe());
            case "GET /live" -> live(car, query, access.refusal(exchange.getRequestHeaders(), "", true) == null);
            case "GET /tables" -> Reply.json(car.tables());
            case "POST /set", "POST /drive", "POST /fault", "POST /mode", "POST /input" ->
                change(car, path, body(exchange));
            default -> Reply.text(404, "there is no such page");
        };
    }

    private static Reply live(CarView car, Map<String, String> query, boolean mayChange) {
        // A page that knows an earlier run gets only the news of that.
        String wanted = car.run.equals(query.get("run")) ? query.getOrDefault("values", "") : "";
        int[] plotted = Stream.of(wanted.split(",", MOST_PLOTTED))
                .filter(index -> !index.isEmpty())
                .mapToInt(index -> Objects.checkIndex(
                        Integer.parseInt(index), car.catalog.values().size()))
                .toArray();
        JsonObject json = car.live(
                Long.parseLong(query.getOrDefault("row", "0")),
                plotted,
                Long.parseLong(query.getOrDefault("changes", "-1")));
        json.addProperty("mayChange", mayChange);
        return Reply.json(json);
    }

    private static Reply change(CarView car, String path, Map<String, String> form) {
        if (!car.run.equals(form.get("run"))) {
            throw new RefusedException("the car has restarted since; try again");
        }
        if (path.equals("/set")) {
            return Reply.text(200, car.tuning.change(form.getOrDefault("name", ""), form.getOrDefault("value", "")));
        }
        int index = Integer.parseInt(form.getOrDefault("index", "-1"));
        switch (path) {
            case "/drive" ->
                car.tuning.ask(
                        FeedRequest.DRIVE,
                        0,
                        number(form, "accelerator"),
                        number(form, "brake"),
                        number(form, "button"));
            case "/mode" -> car.tuning.ask(FeedRequest.MODE, index);
            case "/input" -> car.tuning.ask(FeedRequest.INPUT, index, number(form, "value"));
            default -> car.tuning.ask(FeedRequest.FAULT, index, number(form, "on"));
        }
        return Reply.text(200, "done");
    }

    private static double number(Map<String, String> form, String key) {
        return Double.parseDouble(form.getOrDefault(key, ""));
    }

    private static Map<String, String> body(HttpExchange exchange) throws IOException {
        byte[] bytes = exchange.getRequestBody().readNBytes(MOST_BODY_BYTES + 1);
        if (bytes.length > MOST_BODY_BYTES) {
            throw new IllegalArgumentException("too long");
        }
        return fields(new String(bytes, UTF_8));
    }

    private static Map<String, String> fields(@Nullable String encoded) {
        Map<String, String> fields = new HashMap<>();
        for (String field : encoded == null ? new String[0] : encoded.split("&", -1)) {
            String[] parts = field.split("=", 2);
            fields.put(parts[0], parts.length == 1 ? "" : URLDecoder.decode(parts[1], UTF_8));
        }
        return fields;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
