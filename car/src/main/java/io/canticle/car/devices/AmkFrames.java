package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import java.util.Arrays;
import java.util.BitSet;

/** The frames of an AMK kit's inverters. They count as heard each time that all of them have been. */
final class AmkFrames extends InverterFrames {
    private static final double NM_PER_COUNT = 0.0098;

    private final int[] nodes;
    private final BitSet backwards = new BitSet();
    private final BitSet heard = new BitSet();
    private final BitSet failed = new BitSet();

    AmkFrames(Settings settings) {
        super(settings.integers("nodes", 0, 255).length, settings);
        nodes = settings.integers("nodes", 0, 255);
        Arrays.stream(settings.integers("reversed", 0, 255)).forEach(backwards::set);
        fullNm = settings.quantity("max_torque", null, "Nm", 1, 30);
        commandTimeoutMs = 50;
    }

    /** A motor runs at its forward limit towards a forward speed, and else brakes at the other limit. */
    @Override
    public void onWire(CanFrame frame, long nowMs) {
        for (int motor = 0; motor < nodes.length; motor++) {
            if (is(frame, 387 + nodes[motor], 8)) {
                int sense = backwards.get(nodes[motor]) ? -1 : 1;
                int driving = sense * word(frame, sense > 0 ? 4 : 6);
                int braking = sense * word(frame, sense > 0 ? 6 : 4);
                int counts = sense * word(frame, 2) > 0 && driving > 0 ? driving : Math.min(braking, 0);
                command(motor, 100 * counts * NM_PER_COUNT / fullNm, nowMs);
                enable((frame.getByte(1) & 5) != 0);
                askedToPull |= driving != 0;
            }
        }
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        for (int node : nodes) {
            if (is(frame, 642 + node, 8)) {
                heard.set(node);
                failed.set(node, (frame.getByte(1) & 2) != 0);
                errors = !failed.isEmpty();
            }
        }
        boolean all = heard.cardinality() == nodes.length;
        if (all) {
            heard.clear();
        }
        return all;
    }

    @Override
    public void forget() {
        super.forget();
        failed.clear();
    }
}
