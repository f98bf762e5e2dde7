package io.canticle.vcu.run;

import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import io.canticle.vcu.ports.PortSettings;
import io.canticle.vcu.support.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code vcu run --dbc}: one bus, and one task for each cyclic message. */
public record DbcSetup(
        DbcSchedule schedule, PortSettings port, @Nullable Duration spin) implements Setup {
    @Override
    public List<PortSettings> ports() {
        return List.of(port);
    }

    @Override
    public String title() {
        return schedule.file();
    }

    @Override
    public boolean check(Consumer<String> warnings) {
        double least = schedule.load(false);
        double most = schedule.load(true);
        if (most > 1) {
            warnings.accept("the bus " + (least > 1 ? "is" : "may be") + " overloaded: the messages need "
                    + Units.percent(least) + " to " + Units.percent(most) + " of " + Units.rate(schedule.bitrate())
                    + ", so the least urgent are dropped; choose a --node, raise --bitrate or lengthen cycle times");
        }
        return least <= 1;
    }

    @Override
    public Board wire(Wiring wiring) {
        Bus bus = wiring.open("can0", this.port);
        CanPort port = bus.port();
        Scheduler.Builder builder = Scheduler.builder()
                .period(Duration.ofNanos(1000 * schedule.tickUs()))
                .tasksPerController(schedule.entries().size())
                .clock(wiring.clock());
        Scheduler scheduler = (spin == null ? builder : builder.spinThreshold(spin)).build();
        List<CycleMeter.Cycle> cycles = new ArrayList<>();
        for (DbcSchedule.Entry entry : schedule.entries()) {
            String name = entry.message().name();
            CanFrame frame = entry.message().newFrame();
            long cycleUs = entry.interval() * schedule.tickUs();
            // The next value replaces this one after a cycle. The lifetime matters only if that never comes.
            long lifetimeNs = 2000 * cycleUs;
            TaskOptions options =
                    TaskOptions.every(entry.interval()).offset(entry.offset()).named(name);
            if (!scheduler.addTask(0, () -> port.sendCyclic(frame, lifetimeNs), options)) {
                throw new IllegalStateException("no room in the task table for " + name);
            }
            cycles.add(new CycleMeter.Cycle(name, frame, cycleUs, entry.offset() * schedule.tickUs()));
        }
        bus.meter().watch(cycles);
        scheduler.addBackground(bus.name(), new Discarding(port));
        return new Board(scheduler, List.of(bus));
    }

    /** Polls a port whose received frames are only counted and logged. */
    private static final class Discarding implements BackgroundWork {
        private final CanPort port;
        private final CanFrame frame = new CanFrame();

        Discarding(CanPort port) {
            this.port = port;
        }

        @Override
        public long poll() {
            long delayNs = port.poll();
            for (int i = port.available(); i > 0; i--) {
                port.receive(frame);
            }
            return delayNs;
        }

        @Override
        public long pollBudgetNs() {
            return port.pollBudgetNs();
        }
    }
}
