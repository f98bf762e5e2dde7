package io.canticle.vcu.cli;

import io.canticle.can.CanFrame;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.support.UsageException;
import io.canticle.service.Request;
import io.canticle.text.Text;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that stand in for a configuration's sync role, sync id and address. */
final class SyncOptions {
    @Option(
            names = "--sync",
            paramLabel = "ROLE",
            description = "master or follower: share one time base with other boards.")
    private @Nullable String role;

    @Option(names = "--sync-id", paramLabel = "ID", converter = Converters.Whole.class, description = "Default: 0x0F0.")
    private @Nullable Integer id;

    @Option(
            names = "--address",
            paramLabel = "N",
            converter = Converters.Whole.class,
            description = "Answer roll calls as this board, from 1 to 63.")
    private @Nullable Integer address;

    SyncConfig.Overrides overrides(int boards) {
        if (role != null && !role.matches("master|follower")) {
            throw new UsageException("--sync is master or follower, not " + Text.quote(role));
        }
        if ((id != null && id > CanFrame.MAX_STANDARD_ID)
                || (address != null && (address < 1 || address > Request.MAX_ADDRESS))) {
            throw new UsageException("--sync-id is 0x7FF at most, and --address is from 1 to 63");
        }
        if (boards > 1 && (role != null || address != null)) {
            throw new UsageException("with several boards, each configuration gives its own role and address");
        }
        return new SyncConfig.Overrides(role == null ? null : role.equals("master"), id, address);
    }
}
