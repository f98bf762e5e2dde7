package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.car.messages.Signal;
import io.canticle.car.messages.StatusLayout;
import io.canticle.dbc.DbcSignal;
import java.util.BitSet;
import java.util.List;

/** What the sound frames of a device that a {@link StatusLayout} describes have reported. */
final class StatusFlags {
    boolean on;

    private final StatusLayout layout;
    private final List<SoundFrames> messages;
    private final BitSet faults = new BitSet();

    StatusFlags(StatusLayout layout, int timeoutMs) {
        this.layout = layout;
        messages = layout.messages().stream()
                .map(message -> new SoundFrames(
                        message,
                        layout.signals().stream()
                                .filter(signal -> signal.message().equals(message))
                                .map(Signal::bits)
                                .toList(),
                        layout.protection(message),
                        InverterFrames.millis(layout.period(message)),
                        timeoutMs))
                .toList();
    }

    /** Returns whether the frame is a sign of life. */
    boolean hear(CanFrame frame, long nowMs) {
        for (SoundFrames message : messages) {
            SoundFrames.Verdict verdict = message.check(frame, nowMs);
            if (verdict == SoundFrames.Verdict.SOUND) {
                on = layout.on != null && read(layout.on, frame, on);
                for (int i = 0; i < layout.faults.size(); i++) {
                    faults.set(i, read(layout.faults.get(i), frame, faults.get(i)));
                }
            }
            if (verdict == SoundFrames.Verdict.SOUND || verdict == SoundFrames.Verdict.UNPROVEN) {
                return true;
            }
        }
        return false;
    }

    private static boolean read(StatusLayout.Flag flag, CanFrame frame, boolean before) {
        DbcSignal bits = flag.signal().bits();
        boolean present = SoundFrames.isOf(flag.signal().message(), frame) && bits.isIn(frame);
        return present ? flag.criterion().holds(bits.get(frame)) : before;
    }

    boolean hasFault() {
        return !faults.isEmpty();
    }

    void forget() {
        on = false;
        faults.clear();
        messages.forEach(SoundFrames::forget);
    }
}
