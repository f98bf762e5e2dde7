package io.canticle.vcu.run;

import io.canticle.can.PortCounter;
import io.canticle.module.Value;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.top.CounterFile;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses what {@code vcu top} sees of a board. */
final class Published {
    private Published() {}

    /** Null, with a warning, if the file cannot be made: the run does not depend on it. */
    static @Nullable CounterFile open(List<Station> stations, Console console) {
        try {
            CounterFile file = new CounterFile();
            stations.forEach(station -> add(file, station, stations.size() > 1 ? station.config.name + " " : ""));
            return file;
        } catch (IOException e) {
            console.warn("vcu top will not see this run: " + e.getMessage());
            return null;
        }
    }

    /** Each source asks the station for its rig, which a reboot replaces. */
    private static void add(CounterFile file, Station station, String prefix) {
        file.count(prefix + "ticks", () -> station.rig().scheduler().ticks());
        file.count(prefix + "missed ticks", () -> station.rig().scheduler().missedTicks());
        file.count(prefix + "worst lateness, ns", () -> station.rig().history().worstNs);
        file.count("! " + prefix + "exceptions", () -> station.rig().scheduler().failures());
        file.count("! " + prefix + "tripped", () -> station.rig().host().isTripped() ? 1 : 0);
        if (station.config.sync != null) {
            file.count(
                    prefix + "sync state", () -> station.rig().network().state().code());
        }
        for (int i = 0; i < station.config.buses.size(); i++) {
            int bus = i;
            for (PortCounter counter : PortCounter.values()) {
                boolean usual = counter == PortCounter.SENT || counter == PortCounter.RECEIVED;
                if (counter != PortCounter.OFFERED) {
                    file.count(
                            (usual ? "" : "! ") + prefix
                                    + station.config.buses.get(bus).name() + " " + RunResult.key(counter),
                            () -> station.rig()
                                    .buses()
                                    .get(bus)
                                    .port()
                                    .counters()
                                    .get(counter));
                }
            }
        }
        List<Value> values = station.rig().values();
        for (int i = 0; i < values.size(); i++) {
            int index = i;
            file.value(
                    prefix + values.get(i).name(),
                    () -> station.rig().values().get(index).get());
        }
    }
}
