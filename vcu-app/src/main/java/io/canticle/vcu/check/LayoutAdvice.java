package io.canticle.vcu.check;

import io.canticle.can.BitField;
import io.canticle.can.CanFrame;
import io.canticle.can.Checksum;
import io.canticle.can.Protection;
import io.canticle.car.messages.DbcReceiver;
import io.canticle.car.messages.Signal;
import io.canticle.dbc.DbcSignal;
import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Tries other readings of an id's frames where they differ from its DBC, and says what would fit. */
final class LayoutAdvice {
    private static final int MOST_STATES = 8;
    /** Some checksum at some place fits one payload by chance, so a search needs this many different ones. */
    private static final int LEAST_PAYLOADS = 3;

    private static final Map<String, Checksum> CHECKSUMS = new TreeMap<>(
            Map.of("j1850", Checksum.j1850(), "orion", Checksum.orion(), "sum", Checksum.sum(), "xor", Checksum.xor()));

    private final DbcReceiver.Layout layout;
    private final Protection.@Nullable Check check;
    private final Protection.@Nullable Counter counter;
    private final List<CanFrame> frames;
    private final List<LoggedId.Pair> pairs;

    LayoutAdvice(DbcReceiver.Layout layout, LoggedId logged) {
        this.layout = layout;
        Protection protection = layout.protection();
        check = protection == null ? null : protection.check();
        counter = protection == null ? null : protection.counter();
        // With protection, the module takes only frames of the DBC's length.
        Predicate<CanFrame> usable = frame ->
                protection == null || frame.length() == layout.message().frameLength();
        frames = logged.frames().stream().filter(usable).toList();
        pairs = logged.pairs().stream()
                .filter(pair -> usable.test(pair.before()) && usable.test(pair.after()))
                .toList();
    }

    /** What the module checks in each frame, such as "length, checksum, ranges". */
    String checks() {
        return "length" + (check != null ? ", checksum" : "") + (counter != null ? ", counter" : "")
                + (layout.signals().stream().anyMatch(one -> one.minimum() < one.maximum()) ? ", ranges" : "");
    }

    /** A line for the checksum, the counter and each signal, where they do not fit. */
    List<String> misfits() {
        List<String> lines = new ArrayList<>();
        if (check != null && !frames.isEmpty() && !fits(check.rule(), check.place())) {
            lines.add("the checksum is wrong; " + otherChecksum(check.place()));
        }
        if (counter != null && !pairs.isEmpty()) {
            otherCounter(counter).ifPresent(lines::add);
        }
        for (DbcSignal signal : layout.signals()) {
            double[] numbers = readAll(signal, signal.place());
            if (!areInRange(signal, numbers)) {
                lines.add(signal.name() + " reads " + range(numbers, signal) + ", and the DBC allows "
                        + Remarks.range(signal.minimum(), signal.maximum(), "") + "; " + otherReading(signal));
            }
        }
        return lines;
    }

    /** A rule fits if it fails no more than one frame in ten. */
    private boolean fits(Checksum rule, BitField place) {
        int misses = 0;
        for (CanFrame frame : frames) {
            int count = counter == null ? 0 : (int) counter.place().get(frame);
            misses += place.get(frame) == (rule.of(frame, place, count) & place.allOnes()) ? 0 : 1;
        }
        return 10 * misses <= frames.size();
    }

    private String otherChecksum(BitField given) {
        boolean varied = frames.stream().map(CanFrame::toString).distinct().count() >= LEAST_PAYLOADS;
        List<BitField> places = new ArrayList<>(List.of(given));
        // From the end, since an exclusive or fits in every byte if it fits in one.
        for (int index = frames.getFirst().length() - 1; varied && index >= 0; index--) {
            places.add(BitField.at(8 * index, 8));
        }
        for (BitField place : places) {
            for (Map.Entry<String, Checksum> kind : CHECKSUMS.entrySet()) {
                if (place.length() == 8 && fits(kind.getValue(), place)) {
                    return "kind = " + Text.quote(kind.getKey()) + " fits"
                            + (place.equals(given) ? "" : " as " + text(place) + " in the DBC");
                }
            }
        }
        return varied
                ? "none of the usual kinds fits, so see the device's manual"
                : "the frames vary too little to show what fits";
    }

    private Optional<String> otherCounter(Protection.Counter given) {
        BitField place = given.place();
        int values = valuesOf(place);
        if (counts(place)) {
            boolean wraps = pairs.stream().anyMatch(pair -> place.get(pair.after()) < place.get(pair.before()));
            return values > given.values() || (values < given.values() && wraps)
                    ? Optional.of("the counter would fit with the range [0|" + (values - 1) + "] in the DBC")
                    : Optional.empty();
        }
        return Optional.of("the counter does not go up by 1; "
                + IntStream.range(0, 2 * frames.getFirst().length())
                        .mapToObj(half -> BitField.at(4 * half, 4))
                        .filter(this::counts)
                        .findFirst()
                        .map(other -> "the bits " + text(other) + " do")
                        .orElse("no other bits do"));
    }

    private int valuesOf(BitField place) {
        return Math.clamp(frames.stream().mapToLong(place::get).max().orElse(0) + 1, 1, Integer.MAX_VALUE);
    }

    /** Loggers lose frames, so three steps in four are enough. */
    private boolean counts(BitField place) {
        int values = valuesOf(place);
        LongStream steps = pairs.stream().mapToLong(pair -> place.get(pair.after()) - place.get(pair.before()));
        return 4 * steps.filter(step -> Math.floorMod(step, values) == 1).count() >= 3L * pairs.size();
    }

    private String otherReading(DbcSignal signal) {
        BitField place = signal.place();
        double[] withOtherSign = frames.stream()
                .filter(signal::isIn)
                .mapToDouble(frame -> {
                    long raw = signal.getRaw(frame);
                    long other = raw < 0 ? place.get(frame) : place.signed(raw);
                    return signal.get(frame) + signal.scale() * (double) (other - raw);
                })
                .toArray();
        // The sign is tried first, since small negative numbers can also be in range in the other byte order.
        if (!signal.isFloating() && areInRange(signal, withOtherSign)) {
            return "with + and - exchanged in the DBC, it reads " + range(withOtherSign, signal);
        }
        BitField swapped = ofBytes(place.start() / 8, place.length(), !place.bigEndian());
        return isWholeBytes(place) && areInRange(signal, readAll(signal, swapped))
                ? "the other byte order fits: " + asRead(signal, swapped)
                : "check its place, scale and offset";
    }

    /** Looks for the nearest whole bytes that meet the condition in most frames and hardly change, as a state does. */
    String placeThatMeets(DbcSignal signal, DoublePredicate condition) {
        BitField given = signal.place();
        return IntStream.range(0, isWholeBytes(given) ? 2 * layout.message().length() : 0)
                .mapToObj(i -> ofBytes(i / 2, given.length(), i % 2 == 1))
                .filter(place -> {
                    double[] numbers = readAll(signal, place);
                    return 2 * Arrays.stream(numbers).filter(condition).count() > numbers.length
                            && Arrays.stream(numbers).distinct().count() <= MOST_STATES;
                })
                .min(Comparator.comparingInt(place -> Math.abs(place.start() / 8 - given.start() / 8)))
                .map(place -> "another place of " + signal.name() + " meets the condition: " + asRead(signal, place))
                .orElse("check the place of " + signal.name() + " and the condition against the device's own settings");
    }

    private String asRead(DbcSignal signal, BitField place) {
        return "as " + text(place) + " in the DBC, it reads " + range(readAll(signal, place), signal);
    }

    /** What the signal would be if it lay at that place, in each of the frames that holds it. */
    private double[] readAll(DbcSignal signal, BitField place) {
        CanFrame moved = new CanFrame();
        return frames.stream()
                .filter(frame -> signal.isIn(frame) && place.bytes() <= frame.dataLength())
                .mapToDouble(frame -> {
                    signal.place().set(moved.copyFrom(frame), place.get(frame));
                    return signal.get(moved);
                })
                .filter(Double::isFinite)
                .toArray();
    }

    private static boolean areInRange(DbcSignal signal, double[] numbers) {
        return Arrays.stream(numbers).allMatch(number -> Signal.isInRange(signal, number));
    }

    private static String range(double[] numbers, DbcSignal signal) {
        DoubleSummaryStatistics all = Arrays.stream(numbers).summaryStatistics();
        return Remarks.range(all.getMin(), all.getMax(), signal.unit());
    }

    /** Such as {@code 7|16@0}, as a DBC writes it before the sign. */
    private static String text(BitField place) {
        return place.start() + "|" + place.length() + "@" + (place.bigEndian() ? 0 : 1);
    }

    private static BitField ofBytes(int firstByte, int bits, boolean bigEndian) {
        return new BitField(8 * firstByte + (bigEndian ? 7 : 0), bits, bigEndian);
    }

    private static boolean isWholeBytes(BitField place) {
        return place.length() % 8 == 0 && place.start() % 8 == (place.bigEndian() ? 7 : 0);
    }
}
