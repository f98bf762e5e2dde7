package io.canticle.driver.mcp2515;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.IdFilter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The chip's two masks and six filters. Mask 0 serves filters 0 and 1, and mask 1 the other four. A mask bit of 1 means
 * "compare". A filter matches frames of its own format only, and none can be switched off: fill spare ones with copies.
 *
 * <p>Frames that pass filter 0 or 1 can use both receive buffers and keep their order. Those that pass only the other
 * four have one buffer, so they overflow twice as soon, and may change places with frames of other ids.
 */
public record Acceptance(List<IdBits> masks, List<IdBits> filters) {
    private static final int STANDARD_SHIFT = 18;
    private static final int EXTENDED_ONLY_BITS = (1 << STANDARD_SHIFT) - 1;

    public Acceptance {
        if (masks.size() != 2 || filters.size() != 6) {
            throw new IllegalArgumentException("an MCP2515 has 2 masks and 6 filters");
        }
        masks = masks.stream().map(Acceptance::narrowest).toList();
        filters = List.copyOf(filters);
        for (int i = 0; i < filters.size(); i++) {
            IdBits mask = masks.get(i < 2 ? 0 : 1);
            if (!filters.get(i).extended() && mask.extended() && (mask.bits() & 0xFFFF) != 0) {
                throw new IllegalArgumentException("filter " + i + " is standard but its mask is extended:"
                        + " the chip would compare the mask's low 16 bits with the first two data bytes");
            }
        }
    }

    /** Every frame of both formats. */
    public static Acceptance all() {
        return pair(IdBits.standard(0), IdBits.standard(0), IdBits.extended(0));
    }

    /**
     * The tightest setting that passes all of the filter's ids through filters 0 and 1, so that each has both buffers.
     * It is exact for one or two ids of one format. Otherwise others may pass too, for software to turn away.
     */
    public static Acceptance covering(IdFilter filter) {
        int[] standard = filter.ids(false);
        int[] extended = filter.ids(true);
        if (filter.acceptsAll()) {
            return all();
        }
        if (standard.length > 0 && extended.length > 0) {
            int mask = sameBits(standard) & (sameBits(extended) >>> STANDARD_SHIFT) & CanFrame.MAX_STANDARD_ID;
            return pair(IdBits.standard(mask), IdBits.standard(standard[0]), IdBits.extended(extended[0]));
        }
        if (standard.length > 0) {
            return split(standard, false);
        }
        // The chip cannot turn away everything, so an empty filter lets the least urgent id through.
        return split(extended.length > 0 ? extended : new int[] {CanFrame.MAX_EXTENDED_ID}, true);
    }

    /**
     * Splits the ids into two groups, one for each filter. Tries each bit as the divider, and keeps the split whose
     * mask compares the most bits.
     */
    private static Acceptance split(int[] ids, boolean extended) {
        int width = extended ? CanFrame.MAX_EXTENDED_ID : CanFrame.MAX_STANDARD_ID;
        int bestMask = sameBits(ids) & width;
        int bestOther = ids[0];
        for (int position = 0; position < Integer.bitCount(width); position++) {
            int bit = 1 << position;
            int[] alike =
                    Arrays.stream(ids).filter(id -> ((id ^ ids[0]) & bit) == 0).toArray();
            int[] others =
                    Arrays.stream(ids).filter(id -> ((id ^ ids[0]) & bit) != 0).toArray();
            int mask = others.length == 0 ? 0 : sameBits(alike) & sameBits(others) & width;
            if (Integer.bitCount(mask) > Integer.bitCount(bestMask)) {
                bestMask = mask;
                bestOther = others[0];
            }
        }
        return pair(new IdBits(bestMask, extended), new IdBits(ids[0], extended), new IdBits(bestOther, extended));
    }

    /** Whether the chip would store this frame. */
    @Internal
    public boolean passes(CanFrame frame) {
        int bits = aligned(new IdBits(frame.id(), frame.isExtended()));
        return IntStream.range(0, filters.size())
                .anyMatch(i -> filters.get(i).extended() == frame.isExtended()
                        && ((bits ^ aligned(filters.get(i))) & aligned(masks.get(i < 2 ? 0 : 1))) == 0);
    }

    private static int aligned(IdBits id) {
        return id.extended() ? id.bits() : id.bits() << STANDARD_SHIFT;
    }

    private static int sameBits(int[] ids) {
        return ~Arrays.stream(ids).reduce(0, (differing, id) -> differing | (id ^ ids[0]));
    }

    private static Acceptance pair(IdBits mask, IdBits first, IdBits second) {
        return new Acceptance(List.of(mask, mask), List.of(first, second, first, second, first, second));
    }

    /** A mask has no format bit, so one that compares only the top 11 bits always reads back as standard. */
    private static IdBits narrowest(IdBits mask) {
        boolean fits = mask.extended() && (mask.bits() & EXTENDED_ONLY_BITS) == 0;
        return fits ? IdBits.standard(mask.bits() >>> STANDARD_SHIFT) : mask;
    }
}
