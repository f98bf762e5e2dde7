package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.support.Units;
import io.canticle.module.Tap;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;

/** The frames that a recording's modules received and sent. A sent frame has the time of its tick. */
public final class RecordedFrames implements FrameSource {
    private final String file;
    private final InputStream in;
    private final Consumer<String> warnings;
    private final Format format = new Format();
    private final BoardConfig config;
    private long tick;
    private boolean ended;

    public RecordedFrames(String file, InputStream in, Consumer<String> warnings) throws IOException {
        this.file = file;
        this.in = in;
        this.warnings = warnings;
        config = Replay.recorded(Path.of(file), Header.read(file, in).config());
    }

    public static boolean isRecording(byte[] start) {
        return Header.isRecording(start);
    }

    @Override
    public boolean next(LoggedFrame frame) throws IOException {
        while (!ended) {
            Format.Entry entry = format.read(in);
            ended = entry == null || entry.kind() == Format.END;
            if (entry == null) {
                endEarly();
            } else if (entry.kind() == Tap.START || entry.kind() == Tap.TICK) {
                tick = Math.clamp(entry.value(), 0, Long.MAX_VALUE / config.tick.toNanos());
            } else if (entry.kind() == Format.GAP) {
                warnings.accept(file + " has a gap of " + Units.count(entry.value(), "record") + " after tick " + tick);
            } else if ((entry.kind() == Tap.SENT || entry.kind() == Tap.RECEIVED)
                    && entry.index() < config.buses.size()) {
                copy(entry, frame);
                return true;
            }
        }
        return false;
    }

    private void endEarly() throws IOException {
        if (Replay.holdsMore(in)) {
            throw new BadFrame(file + ": the recording is damaged after tick " + tick + ", and was read up to there");
        }
        warnings.accept(file + " was cut short after tick " + tick);
    }

    private void copy(Format.Entry entry, LoggedFrame frame) {
        CanFrame recorded = entry.frame();
        frame.timeNs = entry.kind() == Tap.SENT ? tick * config.tick.toNanos() : Math.max(recorded.timestampNs(), 0);
        frame.bus = config.buses.get(entry.index()).name();
        frame.copyFrom(recorded);
    }
}
