package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import java.util.regex.Pattern;

/** A signal that tells a device one of two things, and the table that gives its two values. */
public record SwitchSignal(Signal signal, double on, double off, Settings table) {
    private static final Pattern MEANS_ON =
            Pattern.compile("(?i)(.*[\\W_])?(closed?|on|enabled?|connect(ed)?|run)([\\W_].*)?");
    private static final Pattern MEANS_OFF =
            Pattern.compile("(?i)(.*[\\W_])?(open(ed)?|off|disabled?|disconnect(ed)?|stop|standby)([\\W_].*)?");

    public static SwitchSignal of(StatusLayout status, Settings table, String onKey, String offKey) {
        Signal signal = status.signal(table);
        SwitchSignal read =
                new SwitchSignal(signal, signal.constant(table, onKey), signal.constant(table, offKey), table);
        if (read.on == read.off) {
            throw table.error(offKey, "this must differ from " + onKey);
        }
        return read;
    }

    /** Whether the DBC's labels of its two values say the opposite. */
    public boolean looksSwapped() {
        return means(on, MEANS_OFF, MEANS_ON) || means(off, MEANS_ON, MEANS_OFF);
    }

    private boolean means(double value, Pattern words, Pattern others) {
        String label = signal.bits().valueNames().getOrDefault(value, "");
        return words.matcher(label).matches() && !others.matcher(label).matches();
    }

    public void write(CanFrame frame, boolean isOn) {
        signal.bits().set(frame, isOn ? on : off);
    }

    /** What a device that follows its DBC's labels makes of a frame. */
    public boolean isOnIn(CanFrame frame, boolean swapped) {
        return signal.bits().get(frame) == signal.bits().nearest(swapped ? off : on);
    }
}
