package io.canticle.car.config;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import io.canticle.service.Request;
import io.canticle.sync.SyncSettings;
import io.canticle.sync.TimeSync;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * {@code [sync]}, with the command line's overrides applied.
 *
 * @param waitFor the addresses of the boards that a master waits for
 * @param onTimeout {@code wait}, {@code run} or {@code stop}
 */
public record SyncConfig(
        boolean master,
        String bus,
        int id,
        Duration period,
        SyncSettings settings,
        List<Integer> waitFor,
        Duration timeout,
        String onTimeout,
        Settings table) {
    /** {@code --sync}, {@code --sync-id} and {@code --address}, where they were given. */
    public record Overrides(
            @Nullable Boolean master,
            @Nullable Integer id,
            @Nullable Integer address) {
        public static final Overrides NONE = new Overrides(null, null, null);
    }

    static SyncConfig read(Settings table, List<String> buses, Overrides overrides, int address) {
        String role =
                table.choice("role", overrides.master() == null ? null : "follower", List.of("master", "follower"));
        boolean master = Objects.requireNonNullElse(overrides.master(), role.equals("master"));
        int id = Objects.requireNonNullElse(overrides.id(), table.integer("id", 0x0F0, 0, CanFrame.MAX_STANDARD_ID));
        Duration period = table.duration("period", "100 ms", "10 ms", "1 s");
        SyncSettings settings = TimeSync.builder(master)
                .id(id)
                .address(address)
                .domain(table.integer("domain", 0, 0, 15))
                .period(period)
                .renumberTicks();
        int[] forSync = dataIds(table, "sync_data_ids");
        int[] forFollowUp = dataIds(table, "follow_up_data_ids");
        if (table.flag("crc", false)) {
            settings.crc(forSync, forFollowUp);
        }
        SyncConfig config = new SyncConfig(
                master,
                table.choice("bus", buses.getFirst(), buses),
                id,
                period,
                settings,
                Arrays.stream(table.integers("wait_for", 1, Request.MAX_ADDRESS))
                        .boxed()
                        .toList(),
                table.duration("timeout", "5 s", "100 ms", "1 h"),
                table.choice("on_timeout", "wait", List.of("wait", "run", "stop")),
                table);
        table.rejectUnknown();
        if (!master && overrides.master() == null && !config.waitFor.isEmpty()) {
            throw table.error("wait_for", "only a master waits for other boards");
        }
        return config;
    }

    /** Whether a board with these settings takes the other's frames. */
    public boolean understands(SyncConfig other) {
        return bus.equals(other.bus) && settings.understands(other.settings);
    }

    private static int[] dataIds(Settings table, String key) {
        int[] ids = table.has(key) ? table.integers(key, 0, 255) : new int[16];
        if (ids.length != 16) {
            throw table.error(key, "list 16 numbers, one for each value of the counter");
        }
        return ids;
    }
}
