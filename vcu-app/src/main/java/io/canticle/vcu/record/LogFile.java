package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.can.CandumpLog;
import io.canticle.can.FrameListener;
import io.canticle.can.LineFormat;
import io.canticle.car.support.Units;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The file of {@code --log}. Virtual time is logged from 0, and real time as Unix time. It does not allocate. */
public final class LogFile implements FeedListener, AutoCloseable {
    private final Path file;
    private final Feed feed;
    private final CandumpLog log;
    private final FrameListener[] buses;
    private long frames;

    public LogFile(Path file, OutputStream out, Feed feed) {
        this.file = file;
        this.feed = feed;
        log = CandumpLog.direct(out, formatOf(file));
        List<Catalog.Bus> all = feed.catalog().buses();
        buses = new FrameListener[all.size()];
        // An ASC log numbers its channels in this order, with the simulated buses first.
        all.stream()
                .sorted(Comparator.comparing(Catalog.Bus::real))
                .forEach(bus -> buses[all.indexOf(bus)] = log.bus(bus.name()));
    }

    static LineFormat formatOf(@Nullable Path file) {
        return String.valueOf(file).toLowerCase(Locale.ROOT).endsWith(".asc") ? LineFormat.ASC : LineFormat.CANDUMP;
    }

    @Override
    public void onClock(long unixNs) {
        log.alignTime(0, unixNs);
    }

    @Override
    public void onFrame(int bus, CanFrame frame) {
        frames++;
        buses[bus].onFrame(frame);
    }

    @Override
    public void afterBatch() {
        log.flush();
    }

    /** After {@link #close}. */
    public long lostFrames() {
        return feed.frames() - frames + log.lostFrames();
    }

    /** After {@link #close}: says what went wrong, if anything, and returns whether the log is whole. */
    public boolean check(Console console) {
        if (lostFrames() == 0 && log.failure().isEmpty()) {
            return true;
        }
        String cause = log.failure().map(IOException::getMessage).orElse("the disk did not keep up");
        console.error(file + ": up to " + Units.count(lostFrames(), "frame") + " missing from the log: " + cause);
        return false;
    }

    @Override
    public void close() {
        log.close();
    }
}
