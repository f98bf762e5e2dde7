package io.canticle.vcu.run;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.CandumpReader;
import io.canticle.sim.SimulatedNode;
import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Units;
import io.canticle.vcu.support.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * {@code --play}: a candump log as the other nodes' traffic. It is read whole first, so that the loop reads no file.
 */
final class PlayedLog {
    private static final int MAX_FRAMES = 5_000_000;

    private final Map<String, Track> tracks = new LinkedHashMap<>();

    /** A frame goes to the bus of its interface's name, or else to the first. Ids that the boards send are left out. */
    PlayedLog(Path file, List<String> buses, List<Workload> workloads, Console console) {
        buses.forEach(bus -> tracks.put(bus, new Track()));
        Set<List<Object>> own = workloads.stream()
                .flatMap(workload -> workload.frames().stream())
                .filter(Workload.Frame::isOwn)
                .map(frame -> List.<Object>of(frame.bus(), frame.frame().rank()))
                .collect(Collectors.toSet());
        long firstNs = -1;
        long kept = 0;
        long skipped = 0;
        try (InputStream in = Files.newInputStream(file)) {
            LineReader lines = new LineReader(file.toString(), in);
            CandumpReader log = new CandumpReader(lines);
            for (CanFrame frame = new CanFrame(); log.next(); ) {
                String bus = tracks.containsKey(log.bus()) ? log.bus() : buses.getFirst();
                if (log.timeNs() < 0 || kept == MAX_FRAMES) {
                    throw new InputException(
                            file.toString(),
                            lines.line(),
                            log.timeNs() < 0 ? "the line has no time" : "a played log has 5 million frames at most");
                }
                firstNs = firstNs < 0 ? log.timeNs() : firstNs;
                if (log.copyTo(frame) && !own.contains(List.<Object>of(bus, frame.rank()))) {
                    requireNonNull(tracks.get(bus)).add(frame, log.timeNs() - firstNs);
                    kept++;
                } else {
                    skipped++;
                }
            }
        } catch (CandumpReader.MalformedLine e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        } catch (IOException e) {
            throw new InputException(file, e);
        }
        console.note("playing " + Units.count(kept, "frame") + " from " + file
                + (skipped == 0
                        ? ""
                        : ", without " + Units.count(skipped) + " that are not classic or whose ids are sent here"));
    }

    void attach(World world) {
        tracks.forEach((bus, track) -> {
            SimulatedNode node = new SimulatedNode(requireNonNull(world.wires().get(bus)));
            SimulatedNode.Source source = (frame, nowNs) -> track.next(frame, nowNs - world.ageNs(nowNs));
            world.at(0, () -> node.sendFrom(source));
        });
    }

    /** Three longs a frame. */
    private static final class Track {
        private long[] packed = new long[3 * 1024];
        private int size;
        private int next;

        void add(CanFrame frame, long timeNs) {
            packed = size == packed.length ? Arrays.copyOf(packed, Math.min(2 * size, 3 * MAX_FRAMES)) : packed;
            packed[size++] = timeNs;
            packed[size++] = frame.data();
            packed[size++] = ((long) frame.id() << 8)
                    | (frame.isExtended() ? 0x10 : 0)
                    | (frame.isRemote() ? 0x20 : 0)
                    | frame.length();
        }

        boolean next(CanFrame frame, long originNs) {
            if (next == size) {
                return false;
            }
            long header = packed[next + 2];
            frame.reset((int) (header >> 8), (header & 0x10) != 0)
                    .data((int) header & 0x0F, packed[next + 1])
                    .timestampNs(originNs + packed[next]);
            if ((header & 0x20) != 0) {
                frame.remote(frame.length());
            }
            next += 3;
            return true;
        }
    }
}
