package io.canticle.can;

/** A rule for a frame's checksum. Unless it says otherwise, it covers all the other bytes in order. None allocates. */
public interface Checksum {
    /** Which bytes of its data id profile 1 feeds to the CRC. */
    enum DataIdMode {
        BOTH,
        ALTERNATING,
        LOW,
        NIBBLE
    }

    /** The frame has its counter in place. Bits of the result that do not fit {@code place} are dropped. */
    int of(CanFrame frame, BitField place, int counter);

    /** The exclusive or of the bytes. */
    static Checksum xor() {
        return (frame, place, _) -> {
            int sum = 0;
            for (int i = 0; i < frame.dataLength(); i++) {
                sum ^= place.touchesByte(i) ? 0 : frame.getByte(i);
            }
            return sum;
        };
    }

    static Checksum sum() {
        return (frame, place, _) -> sumOf(frame, place);
    }

    /** The sum, with the id and the length added. */
    static Checksum orion() {
        return (frame, place, _) -> frame.id() + frame.dataLength() + sumOf(frame, place);
    }

    /** SAE J1850's CRC-8. */
    static Checksum j1850() {
        return (frame, place, _) -> Crc.J1850.feed(0xFF, frame, place) ^ 0xFF;
    }

    /** J1939's TSC1: three bits from the sum of the first seven bytes, the counter and the id's four bytes. */
    static Checksum tsc1() {
        return (frame, place, counter) -> {
            int sum = sumOf(frame, place) + counter;
            for (int shift = 0; shift < 32; shift += 8) {
                sum += (frame.id() >> shift) & 0xFF;
            }
            return (sum + (sum >> 3) + ((sum >> 6) & 3)) & 7;
        };
    }

    /** AUTOSAR's profiles 1 and 11. The data id comes before the data. */
    static Checksum profile1(int dataId, DataIdMode mode) {
        return (frame, place, counter) -> {
            boolean highAlone = mode == DataIdMode.ALTERNATING && counter % 2 == 1;
            int crc = Crc.J1850.feed(0, highAlone ? dataId >> 8 : dataId);
            if (mode == DataIdMode.BOTH || mode == DataIdMode.NIBBLE) {
                crc = Crc.J1850.feed(crc, mode == DataIdMode.BOTH ? dataId >> 8 : 0);
            }
            return Crc.J1850.feed(crc, frame, place);
        };
    }

    /** Profile 2. After the data comes the one of sixteen data ids that the counter picks. */
    static Checksum profile2(int[] dataIds) {
        int[] ids = dataIds.clone();
        return (frame, place, counter) -> Crc.H2F.feed(Crc.H2F.feed(0xFF, frame, place), ids[counter]) ^ 0xFF;
    }

    /** Profile 5. The data id comes after the data, its low byte first. */
    static Checksum profile5(int dataId) {
        return (frame, place, _) ->
                Crc.CCITT.feed(Crc.CCITT.feed(Crc.CCITT.feed(0xFFFF, frame, place), dataId), dataId >> 8);
    }

    private static int sumOf(CanFrame frame, BitField place) {
        int sum = 0;
        for (int i = 0; i < frame.dataLength(); i++) {
            sum += place.touchesByte(i) ? 0 : frame.getByte(i);
        }
        return sum;
    }
}
