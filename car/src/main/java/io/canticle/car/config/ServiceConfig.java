package io.canticle.car.config;

import io.canticle.module.Settings;
import io.canticle.service.Request;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code [service]}: the board's address in roll calls, and whether it takes instructions. */
public record ServiceConfig(int address, String bus, boolean instructions, Settings table) {
    static ServiceConfig read(Settings table, List<String> buses, @Nullable Integer givenAddress) {
        int address = table.integer("address", givenAddress, 1, Request.MAX_ADDRESS);
        ServiceConfig config = new ServiceConfig(
                Objects.requireNonNullElse(givenAddress, address),
                table.choice("bus", buses.getFirst(), buses),
                table.flag("instructions", false),
                table);
        table.rejectUnknown();
        return config;
    }
}
