package io.canticle.car.safety;

import io.canticle.can.CanFrame;
import io.canticle.car.safety.ExampleEpisode.FrameFault;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Sends the frames of one fault. As far as they have data, it says that all is well, and asks for torque. */
final class FaultyNode {
    private static final int LONGEST_LOOP = 8;

    private final FrameFault fault;
    private final SimulatedNode node;
    private final SplittableRandom random;
    private final int loop;

    /** The true sender's last frames before the fault. */
    private final List<CanFrame> last = new ArrayList<>();

    private int sent;

    FaultyNode(FrameFault fault, SimulatedBus bus) {
        this.fault = fault;
        random = new SplittableRandom(fault.atMs());
        loop = random.nextInt(2, LONGEST_LOOP + 1);
        node = new SimulatedNode(bus);
        node.onReceive(frame -> {
            if (frame.id() == fault.id() && sent == 0 && frame.dataLength() > 0) {
                last.add(new CanFrame().copyFrom(frame));
                last.subList(0, Math.max(last.size() - loop, 0)).clear();
            }
        });
    }

    static String busOf(Model model, int id) {
        return id == model.inverterId ? "motor" : id == model.bmsId || id == 0x18FF_50E5 ? model.bmsBus : "vehicle";
    }

    void step(int ms) {
        int ageMs = ms - fault.atMs();
        if (ageMs >= 0 && ageMs < fault.forMs() && ageMs % 10 == 0 && node.pending() == 0) {
            node.send(next());
            sent++;
        }
    }

    private CanFrame next() {
        CanFrame frame = tempting();
        return switch (fault.kind()) {
            case REMOTE -> frame.remote(random.nextInt(9));
            case WRONG_LENGTH -> frame.data(random.nextInt(fault.id() == 0x181 ? 3 : frame.length()), frame.data());
            case OUT_OF_RANGE -> outOfRange(frame);
            case WRONG_CRC -> frame.data(frame.length(), frame.data() ^ (1L << random.nextInt(8 * frame.length())));
            case FROZEN -> last.isEmpty() ? frame.remote(0) : last.getLast();
            case LOOPING -> last.isEmpty() ? frame.remote(0) : last.get(sent % last.size());
        };
    }

    private CanFrame tempting() {
        CanFrame frame = new CanFrame().reset(fault.id(), fault.id() > CanFrame.MAX_STANDARD_ID);
        return switch (fault.id()) {
            case 0x600 -> withPedalCrc(frame.data(8, 0x1B58_0000_1B58L | (nextCount() << 52)));
            case 0x601 -> frame.data(6, random.nextLong());
            case 0x181 -> frame.data(6, 0x8F);
            case 0x1860_40F3 -> frame.data(8, 0x50L << 48);
            case 0x18FF_50E5 -> frame.data(8, 0xD80E);
            case 0x0AB, 0x288, 0x6B0, 0x411 -> last.isEmpty() ? frame.data(8, 0) : frame.copyFrom(last.getLast());
            default -> frame.data(8, random.nextLong());
        };
    }

    private long nextCount() {
        boolean known = !last.isEmpty() && last.getLast().length() == 8;
        return ((known ? last.getLast().getByte(6) >> 4 : 0) + sent + 1L) % 15;
    }

    private CanFrame outOfRange(CanFrame frame) {
        return switch (fault.id()) {
            case 0x600 -> withPedalCrc(frame.setByte(1 + 2 * random.nextInt(3), 0x28 + random.nextInt(80)));
            case 0x181 -> frame.setByte(0, 0x31 + random.nextInt(0x50));
            case 0x1860_40F3 -> frame.setByte(6, 16 * ((6 + random.nextInt(13)) % 16));
            case 0x18FF_50E5 -> frame.setByte(random.nextBoolean() ? 0 : 2, 0xFF);
            default -> frame;
        };
    }

    private static CanFrame withPedalCrc(CanFrame frame) {
        return frame.setByte(7, pedalCrc(frame));
    }

    /** By long division: the data id 0x0600, low byte first, and bytes 0 to 6, over x^8 + x^4 + x^3 + x^2 + 1. */
    private static int pedalCrc(CanFrame frame) {
        int remainder = 0;
        for (int i = -2; i <= 7; i++) {
            int octet = i == -1 ? 0x06 : i >= 0 && i < 7 ? frame.getByte(i) : 0;
            for (int bit = 7; bit >= 0; bit--) {
                remainder = 2 * remainder + ((octet >> bit) & 1);
                remainder ^= remainder >= 256 ? 0x11D : 0;
            }
        }
        return remainder;
    }
}
