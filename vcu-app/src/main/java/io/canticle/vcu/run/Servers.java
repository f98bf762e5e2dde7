package io.canticle.vcu.run;

import io.canticle.can.BusRate;
import io.canticle.car.sim.World;
import io.canticle.car.support.Units;
import io.canticle.driver.slcan.SlcanServer;
import io.canticle.sim.ServedBus;
import io.canticle.vcu.support.Console;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code --serve}: offers each simulated bus as an SLCAN adapter, on consecutive TCP ports. */
public final class Servers implements AutoCloseable {
    private final List<SlcanServer> servers = new ArrayList<>();
    private final Map<String, ServedBus> served = new LinkedHashMap<>();

    /** Returns the work that must be polled, by name. */
    public Map<String, ServedBus> start(@Nullable InetSocketAddress first, World world, Console console) {
        if (first == null) {
            return served;
        }
        world.wires().forEach((name, wire) -> {
            int port = first.getPort() == 0 ? 0 : Math.min(first.getPort() + servers.size(), 0xFFFF);
            servers.add(SlcanServer.listen(
                    new InetSocketAddress(first.getAddress(), port),
                    new BusRate(wire.bitrate(), wire.dataBitrate()),
                    console::warn));
            served.put("served " + name, new ServedBus(wire, servers.getLast()));
            console.note("serving " + name + " at slcan://" + first.getHostString() + ":"
                    + servers.getLast().address().getPort());
        });
        if (!first.getAddress().isLoopbackAddress()) {
            console.warn("anyone who can reach " + first.getHostString() + " can send on the served buses");
        }
        return served;
    }

    public void report(Console console) {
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
