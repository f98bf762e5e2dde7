package io.canticle.car.inverters;

import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import java.util.List;
import java.util.stream.IntStream;

/** A Cascadia inverter's 64 fault bits, each with a report of its own. The first 32 are from its power-on test. */
final class CascadiaFaults {
    /** In the order of the bits. A dash is one with no known meaning. */
    private static final List<String> NAMES = List.of("""
        gate desaturation, hardware over-current, accelerator shorted, accelerator open, \
        current sensor low, current sensor high, module temperature low, module temperature high, \
        control board cold, control board hot, gate board cold, gate board hot, \
        5 V low, 5 V high, 12 V low, 12 V high, 2.5 V low, 2.5 V high, 1.5 V low, 1.5 V high, \
        DC bus high, DC bus low, precharge timeout, precharge voltage, \
        EEPROM checksum, EEPROM out of range, EEPROM update required, hardware over-voltage, \
        gate driver set-up, -, brake shorted, brake open, \
        motor over-speed, over-current, over-voltage, inverter too hot, \
        accelerator shorted, accelerator open, direction command, no response to enable, \
        gate desaturation, hardware over-current, under-voltage, CAN command lost, motor too hot, -, -, -, \
        brake shorted, brake open, module A too hot, module B too hot, module C too hot, control board too hot, \
        gate board 1 too hot, gate board 2 too hot, gate board 3 too hot, current sensor, \
        gate driver over-voltage, DC over-voltage, hardware over-voltage, -, resolver not connected, -\
        """.split(", ", -1));

    private final Event[] events;
    private long reported;

    CascadiaFaults(ModuleContext context) {
        events = IntStream.range(0, Long.SIZE)
                .mapToObj(bit -> context.fault((bit < 32 ? "power-on" : "run") + " fault " + bit % 32
                        + (NAMES.get(bit).equals("-") ? "" : ": " + NAMES.get(bit))))
                .toArray(Event[]::new);
    }

    /** Reports each bit that was not set at the last call. */
    void report(long bits) {
        for (long left = bits & ~reported; left != 0; left &= left - 1) {
            events[Long.numberOfTrailingZeros(left)].report();
        }
        reported = bits;
    }
}
