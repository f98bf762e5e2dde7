package io.canticle.vcu.run;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.car.config.BusConfig;
import io.canticle.car.sim.World;
import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import io.canticle.text.InputException;
import io.canticle.vcu.formats.LogFormats;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.agrona.collections.LongHashSet;

/**
 * {@code --play}: a log as the other nodes' traffic. It is read whole first, so that the loop reads no file.
 */
public final class PlayedLog {
    private static final long MAX_FILE_BYTES = 2L << 30;
    /** Of the ids on one bus that its devices leave out. */
    private static final int MAX_IDS = 100_000;

    private static final int MAX_NAMED_BUSES = 16;

    private static final int MAX_FRAMES = 25_000_000;

    /** What is left of the heap for the run itself. */
    private static final long RESERVED_BYTES = 48 << 20;

    private final Map<String, Track> tracks = new LinkedHashMap<>();
    private long kept;
    private long skipped;
    private long stepsBack;
    private final Set<String> loggedBuses = new TreeSet<>();
    private String firstStepBack = "";

    /** A frame goes to the bus of its interface's name, or else to the first. Ids that the boards send are left out. */
    public PlayedLog(Path file, List<BusConfig> buses, List<Workload> workloads, Console console) {
        buses.forEach(bus ->
                tracks.putIfAbsent(bus.name(), new Track(bus.portSettings().isFd())));
        workloads.stream()
                .flatMap(workload -> workload.frames().stream())
                .filter(frame -> frame.isOwn() && tracks.containsKey(frame.bus()))
                .forEach(frame -> requireNonNull(tracks.get(frame.bus()))
                        .ownRanks
                        .add(frame.frame().rank()));
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) > MAX_FILE_BYTES) {
                throw new InputException(file.toString(), "a played log has 2 GB at most");
            }
            read(
                    file.toString(),
                    LogFormats.open(file.toString(), LogFormats.unpacked(in), console::warn),
                    requireNonNull(tracks.get(buses.getFirst().name())));
        } catch (FrameSource.BadFrame e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        } catch (IOException e) {
            throw new InputException(file, e);
        }
        List<String> strangers =
                loggedBuses.stream().filter(bus -> !tracks.containsKey(bus)).toList();
        if (!strangers.isEmpty() && (tracks.size() > 1 || loggedBuses.size() > 1)) {
            console.warn(file + ": no simulated bus is named " + String.join(" or ", strangers)
                    + ", so those frames go to " + buses.getFirst().name());
        }
        if (stepsBack > 0) {
            console.warn(firstStepBack + ": the time goes backwards, on " + Units.count(stepsBack, "line")
                    + " in all; such a frame follows the one before it at once");
        }
        if (kept + skipped == 0) {
            console.warn(file + ": the log has no frames");
        }
        console.note("playing " + Units.count(kept, "frame") + " from " + file
                + (skipped == 0
                        ? ""
                        : ", without " + Units.count(skipped)
                                + " that the bus cannot carry or whose ids are sent here"));
    }

    private void read(String file, FrameSource log, Track standard) throws IOException {
        long heapBytes = Runtime.getRuntime().maxMemory();
        long roomBytes = Math.max(heapBytes - RESERVED_BYTES, heapBytes / 8);
        CanFrame frame = new CanFrame();
        long firstNs = -1;
        long lastNs = 0;
        String lastBus = "";
        for (LoggedFrame logged = new LoggedFrame(); log.next(logged); ) {
            if (logged.timeNs < 0 || kept + skipped == MAX_FRAMES) {
                throw new InputException(
                        file + log.place(),
                        logged.timeNs < 0 ? "the line has no time" : "a played log has 25 million frames at most");
            }
            // Frames are in order on each interface, though not across them.
            if (logged.timeNs < lastNs && logged.bus.equals(lastBus) && stepsBack++ == 0) {
                firstStepBack = file + log.place();
            }
            lastNs = logged.timeNs;
            lastBus = logged.bus;
            firstNs = firstNs < 0 ? lastNs : firstNs;
            Track track = tracks.getOrDefault(lastBus, standard);
            if (loggedBuses.size() < MAX_NAMED_BUSES) {
                loggedBuses.add(lastBus);
            }
            if (!logged.copyTo(frame) || (frame.isFd() && !track.fd) || track.ownRanks.contains(frame.rank())) {
                skipped++;
                continue;
            }
            kept++;
            roomBytes -= track.add(frame, lastNs - firstNs);
            if (roomBytes < 0) {
                throw new InputException(
                        file + log.place(),
                        "the log needs more memory than the JVM's " + (heapBytes >> 20) + " MB; allow more with -Xmx");
            }
        }
    }

    /** The simulated devices leave out the ids that the log has. */
    public void attach(World world) {
        tracks.forEach((bus, track) -> {
            SimulatedBus wire = requireNonNull(world.wires().get(bus));
            track.next = 0;
            track.playedNs = 0;
            world.leaveOut(wire, track.ranks);
            SimulatedNode node = new SimulatedNode(wire);
            SimulatedNode.Source source = (frame, nowNs) -> track.next(frame, nowNs - world.ageNs(nowNs));
            world.atTheStart(() -> node.sendFrom(source));
        });
    }

    /**
     * One bus's frames, in pages that are never copied. A frame is a byte of flags, its id, its data, and the change of
     * time in as many bytes as that needs: about 14 bytes in all.
     */
    private static final class Track {
        private static final int PAGE_BYTES = 1 << 16;

        /** Clock readings are compared by their difference, which must not overflow. */
        private static final long FARTHEST_NS = Long.MAX_VALUE / 4;

        private final boolean fd;
        private final Set<Long> ownRanks = new HashSet<>();
        private final LongHashSet ranks = new LongHashSet();
        private final List<byte[]> pages = new ArrayList<>();
        private long size;
        private long addedNs;
        private long next;
        private long playedNs;

        Track(boolean fd) {
            this.fd = fd;
        }

        /** Returns the bytes that it takes. */
        long add(CanFrame frame, long timeNs) {
            long before = size;
            if (ranks.size() < MAX_IDS) {
                ranks.add(frame.rank());
            }
            put(frame.form(), 1);
            put(frame.id(), frame.isExtended() ? 4 : 2);
            for (int i = 0; i < frame.dataLength(); i++) {
                put(frame.getByte(i), 1);
            }
            // The change of time, seven bits to a byte, with the sign in the lowest bit (zigzag encoding).
            long rest = ((timeNs - addedNs) << 1) ^ ((timeNs - addedNs) >> 63);
            for (; rest >>> 7 != 0; rest >>>= 7) {
                put(rest | 0x80, 1);
            }
            put(rest, 1);
            addedNs = timeNs;
            return size - before;
        }

        private void put(long value, int bytes) {
            for (int i = 0; i < bytes; i++, size++) {
                if (size % PAGE_BYTES == 0) {
                    pages.add(new byte[PAGE_BYTES]);
                }
                pages.getLast()[(int) (size % PAGE_BYTES)] = (byte) (value >>> (8 * i));
            }
        }

        /** On the loop's thread. */
        boolean next(CanFrame frame, long originNs) {
            if (next == size) {
                return false;
            }
            int form = (int) take(1);
            frame.setForm((int) take(frame.setForm(0, form).isExtended() ? 4 : 2), form);
            for (int i = 0; i < frame.dataLength(); i++) {
                frame.setByte(i, (int) take(1));
            }
            long change = 0;
            long piece = 0x80;
            for (int shift = 0; piece >= 0x80; shift += 7) {
                piece = take(1);
                change |= (piece & 0x7F) << shift;
            }
            playedNs += (change >>> 1) ^ -(change & 1);
            frame.timestampNs(originNs + Math.clamp(playedNs, -FARTHEST_NS, FARTHEST_NS));
            return true;
        }

        private long take(int bytes) {
            long value = 0;
            for (int i = 0; i < bytes; i++, next++) {
                value |= (pages.get((int) (next / PAGE_BYTES))[(int) (next % PAGE_BYTES)] & 0xFFL) << (8 * i);
            }
            return value;
        }
    }
}
