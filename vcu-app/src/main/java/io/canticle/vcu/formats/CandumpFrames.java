package io.canticle.vcu.formats;

import io.canticle.can.CandumpReader;
import io.canticle.car.support.Units;
import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.util.function.Consumer;

/** The frames of a candump log, or of what candump prints on the screen. */
final class CandumpFrames implements FrameSource {
    private final LineReader lines;
    private final CandumpReader log;
    private final GapEvidence evidence;
    private final Consumer<String> warnings;
    private boolean givesGaps;
    private long frames;
    private long sumNs;

    CandumpFrames(LineReader lines, GapEvidence evidence, Consumer<String> warnings) {
        this.lines = lines;
        this.evidence = evidence;
        this.warnings = warnings;
        log = new CandumpReader(lines);
    }

    @Override
    public boolean next(LoggedFrame frame) throws IOException {
        try {
            if (!log.next()) {
                if (log.dropped() > 0) {
                    warnings.accept(lines.file() + " says that candump dropped " + Units.count(log.dropped(), "frame"));
                }
                return false;
            }
        } catch (CandumpReader.MalformedLine | InputException e) {
            throw new BadFrame(String.valueOf(e.getMessage()));
        }
        evidence.add(frames++, log.timeNs(), log.bus());
        if (!givesGaps && evidence.showsGaps()) {
            givesGaps = true;
            warnings.accept(lines.file() + place() + ": the times do not rise, so from here on each is read as the gap"
                    + " since the line before, as candump -td prints it");
        }
        sumNs += Math.max(log.timeNs(), 0);
        frame.timeNs = givesGaps && log.timeNs() >= 0 ? sumNs : log.timeNs();
        frame.bus = log.bus();
        frame.id = log.id();
        frame.extended = log.isExtended();
        frame.kind = switch (log.kind()) {
            case DATA -> LoggedFrame.Kind.CLASSIC;
            case REMOTE -> LoggedFrame.Kind.REMOTE;
            case FD -> LoggedFrame.fd(log.hasRateSwitch());
            case XL, ERROR -> LoggedFrame.Kind.OTHER;
        };
        frame.length = log.length();
        System.arraycopy(log.payload(), 0, frame.data, 0, frame.length);
        return true;
    }

    @Override
    public String place() {
        return ":" + lines.line();
    }

    @Override
    public boolean mayWait() {
        return !lines.hasBuffered();
    }
}
