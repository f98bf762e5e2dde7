package io.canticle.vcu.run;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.vcu.config.BoardConfig;
import io.canticle.vcu.config.BusConfig;
import io.canticle.vcu.support.Units;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** Warns before a run of a bus that cannot carry its cyclic frames. */
final class LoadCheck {
    private LoadCheck() {}

    static boolean check(List<BoardConfig> configs, List<Workload> workloads, Consumer<String> warnings) {
        boolean fits = true;
        for (BusConfig bus : configs.getFirst().buses) {
            double least = load(workloads, bus, CanFrame::shortestBits);
            double most = load(workloads, bus, CanFrame::longestBits);
            if (most > 1) {
                warnings.accept("the bus " + (least > 1 ? "is" : "may be") + " overloaded: the messages need "
                        + Units.percent(least) + " to " + Units.percent(most) + " of "
                        + Units.rate(bus.port().bitrate()) + ", so the least urgent are dropped");
            }
            fits &= least <= 1;
        }
        return fits;
    }

    private static double load(List<Workload> workloads, BusConfig bus, ToLongFunction<CanFrame> bits) {
        return workloads.stream()
                        .flatMap(workload -> workload.frames().stream())
                        .filter(frame -> frame.bus().equals(bus.name()) && frame.periodNs() > 0)
                        .mapToDouble(frame -> bits.applyAsLong(frame.frame()) * 1e9 / frame.periodNs())
                        .sum()
                / bus.port().bitrate();
    }
}
