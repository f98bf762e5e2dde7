package io.canticle.car.messages;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Event;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Silence;
import java.time.Duration;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.agrona.collections.ArrayUtil;
import org.jspecify.annotations.Nullable;

/**
 * One message from another node: checks each frame, passes on the signals of those that pass, and watches for silence.
 */
public final class ReceivedMessage {
    private static final long FIRST_FRAME_NS = 1_000_000_000;

    /** How a message is expected to come. A period of zero is unknown. */
    public record Timing(Duration period, Duration timeout, boolean critical) {}

    /**
     * The event is null to report the whole message, and then not for the start value, by which a board says "unknown".
     */
    private record Use(
            DbcSignal signal,
            DoubleConsumer target,
            @Nullable Event outOfRange) {}

    private final ModuleContext context;
    private final DbcMessage message;
    private final Timing timing;
    private final @Nullable Protection protection;
    private final Protection.@Nullable Receiver receiver;
    private final long forgetAfterNs;
    private final Event malformed;
    private final Event repeated;
    private final Event outOfRange;
    private Use[] uses = {};

    /** Each of these blocks driving. The first are ended by any sound frame, and the others by a page of it. */
    private Silence[] silences = {};

    private Silence[] pages = {};
    private @Nullable Event silent;
    private Runnable afterFrame = () -> {};
    private long intactNs;
    private boolean wasSound;
    private boolean begun;
    private boolean reported;
    private long deadlineNs;

    /** Also tells the plan of the message. */
    public ReceivedMessage(ModuleContext context, DbcMessage message, @Nullable Protection protection, Timing timing) {
        this.context = context;
        this.message = message;
        this.timing = timing;
        this.protection = protection;
        long cycleNs = timing.period.toNanos();
        // As many frames may be lost as the timeout allows.
        long maxLost = cycleNs == 0 ? 1 : Math.max(timing.timeout.toNanos() / cycleNs - 1, 1);
        receiver = protection == null ? null : protection.receiver(Math.clamp(maxLost, 1, 255));
        forgetAfterNs = cycleNs == 0 ? Long.MAX_VALUE : Math.max(timing.timeout.toNanos(), 3 * cycleNs);
        malformed = context.fault("ignored a frame of " + message.name() + " with a wrong length or CRC");
        repeated = context.fault("ignored a frame of " + message.name() + " whose counter is stuck or out of sequence");
        outOfRange = context.fault("a value in " + message.name() + " is out of range or unknown");
        ModuleBus bus = context.bus();
        if (message.isFd()) {
            bus.onFd(message.id(), message.isExtended(), this::onFrame);
        } else {
            bus.on(message.id(), message.isExtended(), this::onFrame);
        }
        bus.expect(message.name(), message.newFrameOfItsKind(), timing.period);
    }

    /** Its silence blocks driving if it is critical, and is otherwise reported by {@link #check}. */
    @CanIgnoreReturnValue
    public ReceivedMessage watched() {
        String text = message.name() + " is silent";
        if (timing.critical) {
            return ends(context.silence(text, timing.timeout));
        }
        silent = context.fault(text);
        return this;
    }

    /** Each sound frame ends this silence. */
    @CanIgnoreReturnValue
    public ReceivedMessage ends(Silence silence) {
        silences = ArrayUtil.add(silences, silence);
        return this;
    }

    /** The action runs after each frame, whether that was sound or not. */
    @CanIgnoreReturnValue
    public ReceivedMessage afterEachFrame(Runnable action) {
        afterFrame = action;
        return this;
    }

    /** The target gets the signal's value, or NaN for unknown. One that is out of range is reported by its name. */
    public void use(Signal signal, DoubleConsumer target) {
        uses = ArrayUtil.add(
                uses,
                new Use(
                        signal.bits(),
                        target,
                        context.fault(message.name() + "." + signal.name() + " is outside its range in the DBC")));
    }

    /** As {@link #use}, for another board's value. */
    public void useOfABoard(DbcSignal signal, DoubleConsumer target) {
        uses = ArrayUtil.add(uses, new Use(signal, target, null));
    }

    /**
     * As {@link #use}, for a signal that driving needs. If it is multiplexed, its message can go on without its page,
     * so that is watched too.
     */
    public void need(Signal signal, DoubleConsumer target) {
        if (!signal.bits().isMultiplexed()) {
            use(signal, target);
            return;
        }
        Silence page = context.silence("the page with " + signal.name() + " is silent", timing.timeout);
        pages = ArrayUtil.add(pages, page);
        use(signal, target.andThen(number -> {
            if (!Double.isNaN(number)) {
                page.heard();
            }
        }));
    }

    private void onFrame(CanFrame frame) {
        if (receive(frame)) {
            begun = true;
            reported = false;
            deadlineNs = context.nowNs() + timing.timeout.toNanos();
            for (Silence silence : silences) {
                silence.heard();
            }
        }
        afterFrame.run();
    }

    /** Call it on each tick, if it is watched. */
    public void check() {
        if (!begun) {
            begun = true;
            deadlineNs = context.nowNs() + Math.max(timing.timeout.toNanos(), FIRST_FRAME_NS);
        }
        if (silent != null && !reported && context.nowNs() > deadlineNs) {
            reported = true;
            silent.report();
        }
    }

    /** Whether it or one of its pages is missing, and that blocks driving. */
    public boolean isBlocking() {
        return isAnySilent(silences) || isAnySilent(pages);
    }

    public boolean isSilent() {
        return reported || isAnySilent(silences);
    }

    private static boolean isAnySilent(Silence[] all) {
        for (Silence silence : all) {
            if (silence.isSilent()) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether the frame is a sign of life. */
    private boolean receive(CanFrame frame) {
        if (!(receiver != null ? passes(receiver, frame) : hasAllData(frame))) {
            return false;
        }
        boolean sound = true;
        boolean garbled = false;
        boolean named = false;
        for (Use use : uses) {
            boolean present = use.signal.isIn(frame);
            double value = use.signal.get(frame);
            boolean wrong = present && !Signal.isInRange(use.signal, value);
            if (present || !use.signal.isMultiplexed()) {
                use.target.accept(wrong ? Double.NaN : value);
            }
            sound &= !wrong;
            garbled |= wrong && value != use.signal.startValue();
            if (wrong && use.outOfRange != null) {
                named = true;
                use.outOfRange.reportOnceASecond(value);
            }
        }
        if (garbled && timing.critical) {
            forgetValues();
        }
        if (!named && (garbled || (timing.critical && wasSound && !sound))) {
            outOfRange.reportOnceASecond();
        }
        wasSound = sound;
        return sound;
    }

    public DbcReceiver.Layout layout() {
        return new DbcReceiver.Layout(
                message, protection, Stream.of(uses).map(Use::signal).distinct().toList(), timing.timeout);
    }

    private boolean passes(Protection.Receiver checker, CanFrame frame) {
        if (context.nowNs() - intactNs > forgetAfterNs) {
            checker.reset();
        }
        Protection.Result result = checker.check(frame);
        if (result == Protection.Result.CORRUPT) {
            malformed.reportOnceASecond();
            return false;
        }
        intactNs = context.nowNs();
        if (result == Protection.Result.OUT_OF_SEQUENCE) {
            // The previous frame may have been the stale one, so drop its values too.
            forgetValues();
        }
        if (result == Protection.Result.OUT_OF_SEQUENCE || result == Protection.Result.REPEATED) {
            repeated.reportOnceASecond();
        }
        return result == Protection.Result.SOUND;
    }

    /**
     * Without protection, a data frame of any length is accepted if every signal is there. Many devices differ from
     * their DBC in this.
     */
    private boolean hasAllData(CanFrame frame) {
        boolean all = frame.dataLength() > 0;
        for (Use use : uses) {
            all &= use.signal.isIn(frame);
        }
        all |= frame.dataLength() >= message.length() && !frame.isRemote();
        if (!all) {
            malformed.reportOnceASecond();
        }
        return all;
    }

    private void forgetValues() {
        for (Use use : uses) {
            use.target.accept(Double.NaN);
        }
    }
}
