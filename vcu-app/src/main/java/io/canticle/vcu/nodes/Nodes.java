package io.canticle.vcu.nodes;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.canticle.can.CanPort;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.config.ServiceConfig;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.ports.RealDevices;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.realtime.MonotonicClock;
import io.canticle.service.Reply;
import io.canticle.service.Request;
import io.canticle.service.RollCall;
import io.canticle.sim.SimulatedNode;
import io.canticle.sync.SyncState;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.JsonFile;
import io.canticle.vcu.support.Table;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes one roll call, on a real bus or among simulated boards, and reports it. */
public final class Nodes {
    /** Simulated boards get this long to start and lock. */
    private static final long START_UP_NS = 3_000_000_000L;

    private static final List<String> BOARD_STATUSES = List.of("waiting", "running", "tripped");

    private final Console console;
    private final Request request;
    private final Duration timeout;
    private final RollCall call;

    public Nodes(Console console, Request request, Duration timeout) {
        this.console = console;
        this.request = request;
        this.timeout = timeout;
        call = new RollCall(request, new SplittableRandom().nextInt(0xFF));
    }

    public void ask(PortName name, PortSettings settings) {
        MonotonicClock clock = new MonotonicClock();
        try (RealDevices real = new RealDevices(clock, console::warn);
                CanPort port = name.open(settings, real)) {
            port.accept(IdFilter.none()
                    .extended(IntStream.rangeClosed(1, Request.MAX_ADDRESS)
                            .map(address -> Request.ID + address)
                            .toArray()));
            port.onReceived(call::onFrame);
            port.send(call.frame(), timeout.toNanos());
            for (long endNs = clock.nanoTime() + timeout.toNanos(); endNs - clock.nanoTime() > 0; ) {
                long delayNs = Math.min(port.poll(), 1_000_000);
                clock.sleepUntil(clock.nanoTime() + delayNs);
            }
            if (port.counters().get(PortCounter.SENT) == 0) {
                console.warn("the request never left; check that the bus has another node, at this bit rate");
            }
        }
    }

    public void askSimulated(List<BoardConfig> boards) {
        if (!boards.stream().allMatch(BoardConfig::isSimulated)) {
            throw new UsageException("only simulated boards can be started here; ask real ones with --port");
        }
        console.note("asking simulated boards; give --port for a real bus");
        try (Simulation simulation = new Simulation(boards, DriverScript.AT_REST)) {
            simulation.runUntil(START_UP_NS);
            boards.stream()
                    .flatMap(board -> Stream.ofNullable(board.service))
                    .map(ServiceConfig::bus)
                    .distinct()
                    .forEach(bus -> {
                        SimulatedNode node = new SimulatedNode(simulation.wire(bus));
                        node.onReceive(call::onFrame);
                        node.send(call.frame());
                    });
            simulation.runUntil(START_UP_NS + timeout.toNanos());
        }
    }

    /** Returns the exit status. */
    public int report(@Nullable Path json) {
        List<Reply> replies = call.replies();
        if (!replies.isEmpty()) {
            Table table =
                    new Table("rrrrllll").row("Address", "Endpoint", "Profile", "Type", "Kind", "Status", "Sync", "");
            replies.forEach(reply -> addRow(table, reply));
            table.print(console);
        }
        JsonObject report = new JsonObject();
        report.addProperty("format", 1);
        report.add("replies", JsonFile.array(replies, Nodes::toJson));
        report.add("shared_addresses", JsonFile.array(call.sharedAddresses(), JsonPrimitive::new));
        int status = judge(replies);
        return json == null || JsonFile.write(json, report, console) ? status : Exit.HOST;
    }

    private void addRow(Table table, Reply reply) {
        String note =
                call.sharedAddresses().contains(reply.address()) ? "start " + Integer.toHexString(reply.boot()) : "";
        if (reply.endpoint() == 0) {
            String status =
                    reply.status() < BOARD_STATUSES.size() ? BOARD_STATUSES.get(reply.status()) : "" + reply.status();
            table.row(
                    "" + reply.address(),
                    "0",
                    "",
                    "",
                    "board",
                    status,
                    sync(reply).replace('_', ' '),
                    note);
        } else {
            table.row(
                    "" + reply.address(),
                    "" + reply.endpoint(),
                    "" + reply.profile(),
                    "" + reply.type(),
                    Kind.of(reply.profile(), reply.type()).map(Kind::key).orElse("other"),
                    "" + reply.status(),
                    "",
                    note);
        }
    }

    private static JsonObject toJson(Reply reply) {
        JsonObject json = new JsonObject();
        json.addProperty("address", reply.address());
        json.addProperty("endpoint", reply.endpoint());
        json.addProperty("profile", reply.endpoint() == 0 ? null : reply.profile());
        json.addProperty("type", reply.endpoint() == 0 ? null : reply.type());
        json.addProperty("status", reply.status());
        json.addProperty("sync", sync(reply));
        return json;
    }

    private static String sync(Reply reply) {
        return Arrays.stream(SyncState.values())
                .filter(state -> state.code() == reply.sync())
                .findFirst()
                .map(state -> state.name().toLowerCase(Locale.ROOT))
                .orElse("unknown");
    }

    private int judge(List<Reply> replies) {
        int status = Exit.DONE;
        if (replies.isEmpty() || !call.incompleteAddresses().isEmpty()) {
            console.error("no answer in " + Units.time(timeout.toNanos())
                    + (replies.isEmpty()
                            ? "; a board answers only if it has an address"
                            : " for some modules of " + call.incompleteAddresses() + "; try a longer --timeout"));
            status = Exit.FAILED;
        }
        for (int address : call.sharedAddresses()) {
            console.error("two boards have the address " + address + "; give each its own");
            status = Exit.HOST;
        }
        for (Reply reply :
                replies.stream().filter(each -> each.result() != Reply.OK).toList()) {
            console.error("bad request, says board " + reply.address() + ": "
                    + switch (reply.result()) {
                        case Reply.INSTRUCTIONS_OFF ->
                            "instructions are off; allow them with instructions = true under [service]";
                        case Reply.UNKNOWN_CODE -> "no such module has the code " + request.statusOrCode();
                        case Reply.REFUSED -> "the module refused the argument, or the board is not running";
                        default -> "it did not understand the request";
                    });
            status = Math.max(status, Exit.INPUT);
        }
        if (status == Exit.DONE
                && request.endpoint() != 0
                && replies.stream().allMatch(reply -> reply.endpoint() == 0)) {
            console.note("no module matches");
        }
        return status;
    }
}
