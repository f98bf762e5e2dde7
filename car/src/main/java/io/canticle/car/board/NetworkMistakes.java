package io.canticle.car.board;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.ServiceConfig;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.support.Units;
import io.canticle.module.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What keeps a board from starting in step with the others, each with its file and line. Several boards are taken to be
 * the whole network, and one alone to be a part of it.
 */
final class NetworkMistakes {
    /** A master listens for three periods, and a follower needs eight measurements, of which a few may be skipped. */
    private static final int PERIODS_TO_LOCK = 14;

    private final BoardConfig board;
    private final List<BoardConfig> others;
    private final List<BoardConfig> earlier;
    private final List<String> found = new ArrayList<>();

    private NetworkMistakes(BoardConfig board, List<BoardConfig> all) {
        this.board = board;
        others = all.stream().filter(other -> !other.equals(board)).toList();
        earlier = all.subList(0, all.indexOf(board));
    }

    /** With {@code masterElsewhere}, a node that has no configuration here sends the time. */
    static List<String> of(BoardConfig board, List<BoardConfig> all, boolean masterElsewhere) {
        NetworkMistakes mistakes = new NetworkMistakes(board, all);
        board.buses.forEach(mistakes::checkBitrate);
        if (board.service != null) {
            mistakes.checkAddress(board.service);
        }
        if (board.sync != null && board.sync.master()) {
            mistakes.checkMaster(board.sync);
        } else if (board.sync != null) {
            mistakes.checkFollower(board.sync, masterElsewhere);
        }
        return mistakes.found;
    }

    private void add(Settings table, String key, String cause) {
        found.add(String.valueOf(table.error(key, cause).getMessage()));
    }

    private void checkBitrate(BusConfig bus) {
        for (BoardConfig other : earlier) {
            other.buses.stream()
                    .filter(same -> same.name().equals(bus.name())
                            && same.portSettings().bitrate()
                                    != bus.portSettings().bitrate())
                    .forEach(same -> add(
                            bus.settings(),
                            "bitrate",
                            other.source.file() + " runs this bus at "
                                    + Units.rate(same.portSettings().rate())));
        }
    }

    private void checkAddress(ServiceConfig service) {
        earlier.stream()
                .filter(other -> answersAs(other, service.bus(), service.address()))
                .forEach(other -> add(
                        service.table(),
                        "address",
                        other.source.file() + " has the address " + service.address() + " too; give each its own"));
    }

    private static boolean answersAs(BoardConfig config, String bus, int address) {
        return config.service != null
                && config.service.address() == address
                && config.service.bus().equals(bus);
    }

    private static Stream<BoardConfig> mastersOf(SyncConfig sync, List<BoardConfig> among) {
        return among.stream()
                .filter(other -> other.sync != null && other.sync.master() && sync.understands(other.sync));
    }

    private void checkMaster(SyncConfig sync) {
        earlier.stream()
                .filter(other -> other.sync != null
                        && other.sync.master()
                        && other.sync.bus().equals(sync.bus())
                        && other.sync.id() == sync.id())
                .forEach(other -> add(
                        sync.table(),
                        "role",
                        other.source.file() + " is the master on " + sync.bus() + " too; make one a follower"));
        for (int address : sync.waitFor()) {
            boolean follows = others.stream()
                    .anyMatch(other -> answersAs(other, sync.bus(), address)
                            && other.sync != null
                            && other.sync.understands(sync));
            if (answersAs(board, sync.bus(), address)) {
                add(sync.table(), "wait_for", address + " is this board's own address, so it would wait for ever");
            } else if (!follows && !others.isEmpty()) {
                add(
                        sync.table(),
                        "wait_for",
                        "no board that follows this one has the address " + address + " on " + sync.bus());
            }
        }
        if (!sync.waitFor().isEmpty()) {
            checkTimeout(sync, sync.period());
        }
    }

    private void checkFollower(SyncConfig sync, boolean masterElsewhere) {
        SyncConfig master =
                mastersOf(sync, others).findFirst().map(other -> other.sync).orElse(null);
        if (master == null && !others.isEmpty() && !masterElsewhere) {
            add(
                    sync.table(),
                    "role",
                    "no board is a master with this one's bus, id, domain and crc; if another node is,"
                            + " give --excuse SYNC");
        }
        checkTimeout(sync, master == null ? sync.period() : master.period());
    }

    private void checkTimeout(SyncConfig sync, Duration period) {
        Duration lock = period.multipliedBy(PERIODS_TO_LOCK);
        if (sync.timeout().compareTo(lock) < 0) {
            add(
                    sync.table(),
                    "timeout",
                    "locking takes up to " + Units.time(lock.toNanos()) + " with a sync period of "
                            + Units.time(period.toNanos()) + ", and the timeout is "
                            + Units.time(sync.timeout().toNanos()) + "; lengthen it, or shorten the master's period");
        }
    }
}
