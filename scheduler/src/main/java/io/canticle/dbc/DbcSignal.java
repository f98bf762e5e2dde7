package io.canticle.dbc;

import io.canticle.Internal;
import io.canticle.can.BitField;
import io.canticle.can.CanFrame;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One signal of a message. Look it up at set-up; reading and writing then allocate nothing. Immutable.
 *
 * <p>Values are physical: the raw number times the scale, plus the offset.
 */
public final class DbcSignal {
    private final SignalDraft draft;
    private final BitField bits;
    private final @Nullable DbcSignal multiplexer;
    private final long[] selecting;
    private final long startRaw;
    private final String sendType;

    DbcSignal(SignalDraft draft, @Nullable DbcSignal multiplexer, long startRaw, String sendType) {
        this.draft = draft;
        this.bits = draft.bits;
        this.multiplexer = multiplexer;
        this.selecting = draft.selecting();
        this.startRaw = startRaw;
        this.sendType = sendType;
    }

    /** Its long name, if the file gives one. */
    public String name() {
        return draft.longName;
    }

    /** As it is declared, which tools cut to 32 characters. */
    public String shortName() {
        return draft.name;
    }

    /** Whether this is its long name or its short one. */
    public boolean isNamed(String name) {
        return name.equals(draft.longName) || name.equals(draft.name);
    }

    public String unit() {
        return draft.unit;
    }

    /** The declared range, which nothing enforces. Both ends are 0 where the file gives none. */
    public double minimum() {
        return draft.minimum;
    }

    public double maximum() {
        return draft.maximum;
    }

    /** {@code GenSigStartValue}, as a physical value. */
    public double startValue() {
        return physical(startRaw);
    }

    /** {@code GenSigSendType}, or empty. */
    public String sendType() {
        return sendType;
    }

    /** The signal's value, or NaN if the frame is too short to hold it or its multiplexer selects another. */
    public double get(CanFrame frame) {
        return isIn(frame) ? physical(bits.get(frame)) : Double.NaN;
    }

    /** Whether the frame is long enough for this signal, and its multiplexers select it. The id is not checked. */
    public boolean isIn(CanFrame frame) {
        return bits.bytes() <= frame.dataLength()
                && (multiplexer == null || (multiplexer.isIn(frame) && isSelectedBy(multiplexer.bits.get(frame))));
    }

    /**
     * Writes the nearest value that the bits can hold, or the start value for NaN, and sets the multiplexers that
     * select this signal. The frame must be long enough.
     */
    public void set(CanFrame frame, double value) {
        setBits(frame, Double.isNaN(value) ? startRaw : toBits((value - draft.offset) / draft.scale));
    }

    /**
     * The number in the signal's bits, with no scale or offset, and exact to all 64 of them. It is negative only if the
     * signal is signed or fills a long. A float gives its bits.
     *
     * @throws IllegalArgumentException unless it {@link #isIn} the frame
     */
    public long getRaw(CanFrame frame) {
        if (!isIn(frame)) {
            throw new IllegalArgumentException("the frame does not hold " + name());
        }
        return draft.signed && !draft.floating ? bits.signed(bits.get(frame)) : bits.get(frame);
    }

    /**
     * Writes a number as {@link #getRaw} gives it, and sets the multiplexers as {@link #set} does.
     *
     * @throws IllegalArgumentException if the bits cannot hold it
     */
    public void setRaw(CanFrame frame, long raw) {
        if (raw != (draft.signed && !draft.floating ? bits.signed(raw) : raw & bits.allOnes())) {
            throw new IllegalArgumentException(name() + " cannot hold " + raw);
        }
        setBits(frame, raw);
    }

    /** Whether {@link #set} only rounds this value, or is given NaN. Otherwise it is beyond what the bits can hold. */
    public boolean canHold(double value) {
        return Double.isNaN(value)
                || (draft.floating
                        ? Double.isFinite(nearest(value))
                        : Math.abs(nearest(value) - value) <= 0.5000001 * Math.abs(draft.scale) + Math.ulp(value));
    }

    void setBits(CanFrame frame, long raw) {
        if (bits.bytes() > frame.dataLength()) {
            throw new IllegalArgumentException("the frame is too short for " + draft.name);
        }
        if (multiplexer != null && !isIn(frame)) {
            multiplexer.setBits(frame, selecting[0]);
        }
        bits.set(frame, raw);
    }

    /** Writes the start value, if the frame's length and present multiplexer values include this signal. */
    void setStartValue(CanFrame frame) {
        if (isIn(frame)) {
            setBits(frame, startRaw);
        }
    }

    /**
     * Decodes the signal from a payload of any length. Returns a Long or BigInteger if the signal's values are always
     * whole, so that 64 bits stay exact, and otherwise a Double. Empty if the signal is not in the payload. Allocates.
     */
    public Optional<Number> decode(byte[] payload, int length) {
        if (!isIn(payload, length)) {
            return Optional.empty();
        }
        long raw = bits.get(payload);
        if (draft.floating || draft.scale != Math.rint(draft.scale) || draft.offset != Math.rint(draft.offset)) {
            return Optional.of(physical(raw));
        }
        if (Math.abs(number(raw)) < 1e15 && Math.abs(physical(raw)) < 1e15 && Math.abs(draft.offset) < 1e15) {
            return Optional.of((long) physical(raw));
        }
        BigInteger whole =
                draft.signed ? BigInteger.valueOf(bits.signed(raw)) : new BigInteger(Long.toUnsignedString(raw));
        return Optional.of(whole.multiply(new BigDecimal(draft.scale).toBigInteger())
                .add(new BigDecimal(draft.offset).toBigInteger()));
    }

    /** As {@link #get(CanFrame)}, for a payload of any length. */
    @Internal
    public double get(byte[] payload, int length) {
        return isIn(payload, length) ? physical(bits.get(payload)) : Double.NaN;
    }

    /** The name that the file gives to the value in this payload. */
    public Optional<String> valueName(byte[] payload, int length) {
        return draft.valueNames.isEmpty() || !isIn(payload, length)
                ? Optional.empty()
                : Optional.ofNullable(draft.valueNames.get(bits.get(payload)));
    }

    /** Whether a multiplexer decides which frames hold it. */
    public boolean isMultiplexed() {
        return multiplexer != null;
    }

    /** Whether its bits are a floating-point number. */
    public boolean isFloating() {
        return draft.floating;
    }

    /** Where its bits lie. */
    public BitField place() {
        return bits;
    }

    /** The raw number for a whole value, if the signal has no scale, no offset and the bits for it. Otherwise empty. */
    public OptionalLong exactly(BigInteger value) {
        boolean fits = draft.signed
                ? value.bitLength() < bits.length()
                : value.signum() >= 0 && value.bitLength() <= bits.length();
        return fits && !draft.floating && draft.scale == 1 && draft.offset == 0
                ? OptionalLong.of(value.longValue())
                : OptionalLong.empty();
    }

    /** The value that {@link #set} would really write. */
    public double nearest(double value) {
        return physical(toBits((value - draft.offset) / draft.scale));
    }

    /** Whether the file gives it a start value other than all zero bits. */
    public boolean hasStartValue() {
        return startRaw != 0;
    }

    /** The names that the file gives to values, by those values. */
    public Map<Double, String> valueNames() {
        Map<Double, String> names = new TreeMap<>();
        draft.valueNames.forEach((raw, name) -> names.put(physical(raw), name));
        return names;
    }

    /** The raw number that has this name, to the last bit. */
    public OptionalLong rawNamed(String name) {
        return draft.valueNames.entrySet().stream()
                .filter(named -> named.getValue().equals(name))
                .mapToLong(Map.Entry::getKey)
                .min();
    }

    private boolean isIn(byte[] payload, int length) {
        return bits.bytes() <= length
                && (multiplexer == null
                        || (multiplexer.isIn(payload, length) && isSelectedBy(multiplexer.bits.get(payload))));
    }

    @Nullable
    DbcSignal multiplexer() {
        return multiplexer;
    }

    /** Pairs of the lowest and the highest value of its multiplexer that select it. */
    long[] selecting() {
        return selecting;
    }

    boolean isSelectedBy(long raw) {
        for (int i = 0; i < selecting.length; i += 2) {
            if (raw >= selecting[i] && raw <= selecting[i + 1]) {
                return true;
            }
        }
        return false;
    }

    int depth() {
        return multiplexer == null ? 0 : multiplexer.depth() + 1;
    }

    private double physical(long raw) {
        return number(raw) * draft.scale + draft.offset;
    }

    private double number(long raw) {
        if (draft.floating) {
            return bits.length() == Float.SIZE ? Float.intBitsToFloat((int) raw) : Double.longBitsToDouble(raw);
        }
        return draft.signed ? (double) bits.signed(raw) : raw >= 0 ? (double) raw : (double) (raw >>> 1) * 2;
    }

    private long toBits(double number) {
        if (draft.floating) {
            return draft.floatBits(number);
        }
        long mask = bits.allOnes();
        if (draft.signed) {
            return Math.max(Math.min(Math.round(number), mask >>> 1), -(mask >>> 1) - 1) & mask;
        }
        if (mask < 0) {
            return number >= 0x1p64
                    ? mask
                    : number >= 0x1p63 ? Math.round(number - 0x1p63) | Long.MIN_VALUE : Math.max(Math.round(number), 0);
        }
        return Math.max(Math.min(Math.round(number), mask), 0);
    }

    boolean hasStartBits() {
        return startRaw != 0;
    }

    /** What one count of its raw number is worth. */
    public double scale() {
        return draft.scale;
    }
}
