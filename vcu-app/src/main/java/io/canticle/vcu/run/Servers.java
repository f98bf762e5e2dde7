package io.canticle.vcu.run;

import static java.util.Objects.requireNonNull;

import io.canticle.driver.slcan.SlcanServer;
import io.canticle.sim.ServedBus;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Units;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code --serve}: offers each simulated bus as an SLCAN adapter, on consecutive TCP ports. */
final class Servers implements AutoCloseable {
    private final List<SlcanServer> servers = new ArrayList<>();
    private final Map<String, ServedBus> served = new LinkedHashMap<>();

    void start(@Nullable InetSocketAddress first, Board board, Console console) {
        for (Bus bus : board.buses()) {
            Bus.Simulation simulation = bus.simulation();
            if (first != null && simulation != null) {
                int port = first.getPort() == 0 ? 0 : Math.min(first.getPort() + servers.size(), 0xFFFF);
                SlcanServer server = SlcanServer.listen(
                        new InetSocketAddress(first.getAddress(), port), bus.bitrate(), console::warn);
                servers.add(server);
                served.put(bus.name(), new ServedBus(simulation.wire(), server));
                board.scheduler().addBackground("serve " + bus.name(), requireNonNull(served.get(bus.name())));
                console.note("serving " + bus.name() + " at slcan://" + first.getHostString() + ":"
                        + server.address().getPort());
            }
        }
        if (first != null && !first.getAddress().isLoopbackAddress()) {
            console.warn("anyone who can reach " + first.getHostString() + " can send on the served buses");
        }
    }

    void report(Console console) {
        served.forEach((name, bus) -> {
            if (bus.dropped() > 0) {
                console.warn(name + ": slow SLCAN clients missed " + Units.count(bus.dropped(), "frame"));
            }
        });
    }

    @Override
    public void close() {
        servers.forEach(SlcanServer::close);
    }
}
