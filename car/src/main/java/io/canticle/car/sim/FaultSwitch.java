package io.canticle.car.sim;

import java.util.ArrayList;
import java.util.function.IntConsumer;

/**
 * One thing that faults can hold in a wrong state, such as a device's silence or a sensor's reading. Faults on it may
 * overlap: it returns to normal only when the last has ended, and until then the newest decides its level.
 */
final class FaultSwitch {
    /** The level while no fault lasts. */
    static final int WELL = -1;

    private final IntConsumer setLevel;

    private final ArrayList<Fault> lasting = new ArrayList<>();

    private int scheduled;
    private int level = WELL;

    FaultSwitch(IntConsumer setLevel) {
        this.setLevel = setLevel;
    }

    /** Makes room now, so that the fault's beginning allocates nothing. */
    void schedule(Agenda agenda, long atNs, long forNs, int faultLevel) {
        Fault fault = new Fault(faultLevel);
        // A new list ignores a capacity of 10 or less, and grows when it is first added to.
        lasting.ensureCapacity(++scheduled + 10);
        agenda.at(atNs, () -> {
            lasting.add(fault);
            update();
        });
        agenda.at(atNs + forNs, () -> {
            lasting.remove(fault);
            scheduled--;
            update();
        });
    }

    /** A fault that is turned on and off by hand, with no allocation. */
    IntConsumer byHand(int faultLevel) {
        Fault fault = new Fault(faultLevel);
        lasting.ensureCapacity(++scheduled + 10);
        return on -> {
            lasting.remove(fault);
            if (on != 0) {
                lasting.add(fault);
            }
            update();
        };
    }

    private void update() {
        int next = lasting.isEmpty() ? WELL : lasting.get(lasting.size() - 1).level;
        if (next != level) {
            level = next;
            apply();
        }
    }

    /** Applies the present level. Also call it when the part has been replaced, as by a reboot. */
    void apply() {
        setLevel.accept(level);
    }

    /** Not a record, so that two faults with the same level stay distinct. */
    private static final class Fault {
        final int level;

        Fault(int level) {
            this.level = level;
        }
    }
}
