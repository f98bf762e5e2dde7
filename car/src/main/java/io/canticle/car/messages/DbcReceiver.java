package io.canticle.car.messages;

import io.canticle.can.Protection;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A module that reads messages as a DBC describes them, so that a check of a log can say what would fit better. */
public interface DbcReceiver {
    /** A message, with the signals that the module uses and the time for which it may be silent. */
    record Layout(DbcMessage message, @Nullable Protection protection, List<DbcSignal> signals, Duration timeout) {}

    List<Layout> layouts();
}
