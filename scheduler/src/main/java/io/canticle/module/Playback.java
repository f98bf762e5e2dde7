package io.canticle.module;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Calls a host's modules in place of its scheduler, with no ticks, so that a log can be checked against them.
 *
 * <p>So a module's checks and timeouts exist once, {@code vcu check} covers a user's module too, and the loop carries
 * no hook for it.
 */
@Internal
public final class Playback {
    private final HostParts board;
    private final CanFrame copy = new CanFrame();

    /** One module's handler of one id on one bus. */
    public record Receiver(HostedModule module, FrameListener listener, boolean isReply) {}

    /**
     * A silence or a value, which its module must renew in time.
     *
     * @param name the text of the silence, or the name of the value
     * @param value null for a silence
     * @param stamp changes with each renewal at a new time
     */
    public record Timeout(String name, @Nullable Value value, long nanos, LongSupplier stamp) {}

    Playback(HostParts board) {
        this.board = board;
        board.lines.sample();
    }

    /** The handlers of this frame's id, on the bus at this place. */
    public List<Receiver> receivers(int bus, CanFrame like) {
        return board.buses.get(bus).handlers.stream()
                .filter(handler -> handler.key() == HostBus.key(like.id(), like.isExtended()))
                .map(handler -> new Receiver(
                        handler.module(),
                        frame -> deliver(handler, frame),
                        board.buses.get(bus).replies.contains(handler.key())))
                .toList();
    }

    private void deliver(HostBus.Handler handler, CanFrame frame) {
        if (handler.takesFd() || !frame.isFd()) {
            handler.module()
                    .deliver(
                            handler.callback(),
                            handler.listener(),
                            copy.copyFrom(frame).timestampNs(board.time.nowNs));
        }
    }

    public List<Timeout> timeouts(HostedModule module) {
        return Stream.concat(
                        module.silences.stream()
                                .map(silence -> new Timeout(
                                        silence.interlock.event.text(),
                                        null,
                                        silence.timeoutNs,
                                        () -> silence.deadlineNs)),
                        board.values.values().stream()
                                .filter(cell -> module.name.equals(cell.publisher))
                                .map(cell ->
                                        new Timeout(cell.name, new Value(cell, null), cell.maxAgeNs, () -> cell.setNs)))
                .toList();
    }

    /** Sets the modules' time, which must not go back. */
    public void advanceTo(long nowNs) {
        board.time.nowNs = nowNs;
        board.interlocks.checkSilences();
    }

    /** Runs once each of the module's tasks that has come due since that time. */
    public void runTasks(HostedModule module, long sinceNs) {
        for (ModuleTask task : board.tasks) {
            long periodNs = task.interval * board.time.periodNs;
            if (task.callback.module.equals(module) && board.time.nowNs / periodNs > sinceNs / periodNs) {
                try {
                    module.run(task);
                } catch (Throwable kept) {
                    // The module keeps it as its failure.
                }
            }
        }
        board.buses.forEach(bus -> bus.port.poll());
    }
}
