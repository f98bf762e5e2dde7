package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Settings;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells the sound frames of one DBC message from the others. */
public final class SoundFrames {
    /** Each is better than the one before. */
    public enum Verdict {
        UNSOUND,
        /** It is intact, but says that a value is unknown. */
        OUT_OF_RANGE,
        /** Its sender lives, but has not yet shown that it counts. */
        UNPROVEN,
        SOUND
    }

    public final int periodMs;

    private final DbcMessage message;
    private final List<DbcSignal> signals;
    private final Protection.@Nullable Receiver receiver;
    private final int forgetAfterMs;
    private long intactMs = InverterFrames.NEVER;

    SoundFrames(
            DbcMessage message, List<DbcSignal> signals, @Nullable Protection protection, int periodMs, int timeoutMs) {
        this.message = message;
        this.signals = signals;
        this.periodMs = periodMs;
        receiver = protection == null
                ? null
                : protection.receiver(periodMs == 0 ? 1 : Math.clamp(timeoutMs / periodMs - 1L, 1, 255));
        forgetAfterMs = Math.max(timeoutMs, 3 * periodMs);
    }

    /** The message of a {@code remote} that carries the signal of this name, if it has one. */
    public static Optional<SoundFrames> ofRemote(Settings remote, String signal) {
        return remote.dbc("dbc").messages().stream()
                .filter(message -> message.signals().stream().anyMatch(each -> each.isNamed(signal)))
                .findFirst()
                .map(message -> new SoundFrames(
                        message,
                        message.signals().stream()
                                .filter(each -> each.name().startsWith(signal.replaceFirst("[^_]*$", "")))
                                .toList(),
                        message.protection().orElse(null),
                        (int) Math.ceilDiv(message.cycleUs(), 1000),
                        InverterFrames.millis(remote, "timeout", "50 ms")));
    }

    static boolean isOf(DbcMessage message, CanFrame frame) {
        return frame.id() == message.id() && frame.isExtended() == message.isExtended() && frame.dataLength() > 0;
    }

    public Verdict check(CanFrame frame, long nowMs) {
        if (!isOf(message, frame)) {
            return Verdict.UNSOUND;
        }
        if (receiver != null && nowMs - intactMs > forgetAfterMs) {
            receiver.reset();
        }
        Protection.Result result = receiver == null ? Protection.Result.SOUND : receiver.check(frame);
        intactMs = result == Protection.Result.CORRUPT ? intactMs : nowMs;
        if ((result != Protection.Result.SOUND && result != Protection.Result.UNPROVEN)
                || (frame.dataLength() < message.length()
                        && !signals.stream().allMatch(signal -> signal.isIn(frame)))) {
            return Verdict.UNSOUND;
        }
        for (DbcSignal signal : signals) {
            double beyond = Math.max(signal.minimum() - signal.get(frame), signal.get(frame) - signal.maximum());
            if (signal.isIn(frame) && signal.minimum() < signal.maximum() && beyond > 1e-6) {
                return Verdict.OUT_OF_RANGE;
            }
        }
        return result == Protection.Result.SOUND ? Verdict.SOUND : Verdict.UNPROVEN;
    }

    public void forget() {
        intactMs = InverterFrames.NEVER;
    }
}
