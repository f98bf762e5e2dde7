package io.canticle.car.board;

import io.canticle.can.QueuedPort;
import io.canticle.car.config.BusConfig;
import io.canticle.car.ports.SpiMeter;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Reports, once each, what ports find out during a run: a device that has joined, an INT line that is miswired, or SPI
 * that is slower than planned.
 */
final class PortNews {
    private record Item(BooleanSupplier happened, Event event) {}

    private final List<Item> items = new ArrayList<>();

    void watch(BusConfig config, OpenBus bus, ModuleHost host) {
        if (bus.port() instanceof QueuedPort port && port.wasAbsentAtFirst()) {
            items.add(new Item(port::hasJoined, host.event(bus.name() + ": the device has appeared", false)));
        }
        if (bus.port() instanceof Mcp2515Port chip && config.interruptGpio() != null) {
            String text = bus.name() + ": GPIO " + config.interruptGpio()
                    + " does not follow the chip's INT pin, so the chip is polled; see vcu selftest";
            items.add(new Item(chip::hasInterruptFailed, host.event(text, true)));
        }
        SpiMeter spi = bus.spi();
        if (spi != null) {
            boolean hasSlots =
                    host.slots().keySet().stream().anyMatch(frame -> frame.bus().equals(bus.name()));
            String text = bus.name() + ": SPI is slower than planned, so "
                    + (hasSlots ? "its slots cannot be kept" : "the plan does not hold") + "; see vcu selftest";
            items.add(new Item(spi::isTooSlow, host.event(text, true)));
        }
    }

    /** On the loop's thread. */
    void check() {
        for (int i = 0; i < items.size(); i++) {
            Item item = items.get(i);
            if (item.event.count() == 0 && item.happened.getAsBoolean()) {
                item.event.report();
            }
        }
    }
}
