package io.canticle.vcu.monitor;

import io.canticle.car.board.Board;
import io.canticle.car.support.Units;
import io.canticle.module.Event;
import io.canticle.module.EventListener;
import io.canticle.module.ModuleHost;
import io.canticle.module.Value;
import io.canticle.realtime.Threads;
import io.canticle.text.Text;
import io.canticle.vcu.support.Console;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Prints events as they happen, feeds {@code vcu top}, and on a terminal keeps a status line below them. It
 * allocates nothing, so that no fault ends in a collection by coming again and again.
 */
public final class Display implements AutoCloseable {
    private static final long EVERY_NS = 100_000_000;
    private static final int MAX_WIDTH = 79;
    private static final String ERASE = "\r\033[K";

    private final Console console;
    private final List<Watched> watched = new ArrayList<>();
    private final boolean live;
    private final @Nullable CounterFile counters;
    private final StringBuilder line = new StringBuilder(512);
    private final Thread thread =
            Thread.ofPlatform().name("canticle-display").daemon().unstarted(this::keepUpdating);
    private char[] characters = new char[512];
    private long shownNs = System.nanoTime();
    private volatile boolean closing;

    public Display(Console console, List<Board> boards, boolean paced) {
        this.console = console;
        boards.forEach(board -> watched.add(new Watched(board, boards.size() > 1 ? board.config.name + ": " : "")));
        counters = paced ? TopCounters.open(boards, console) : null;
        live = paced && console.terminal() && watched.stream().anyMatch(board -> !board.values.isEmpty());
    }

    public void start() {
        thread.start();
    }

    private void keepUpdating() {
        while (!closing) {
            update();
            LockSupport.parkNanos(EVERY_NS / 2);
        }
    }

    public void update() {
        for (int i = 0; i < watched.size(); i++) {
            watched.get(i).printEvents();
        }
        if (counters != null) {
            counters.update();
        }
        if (live && System.nanoTime() - shownNs >= EVERY_NS) {
            shownNs = System.nanoTime();
            line.setLength(0);
            line.append(ERASE);
            for (int i = 0; i < watched.size(); i++) {
                watched.get(i).describe();
            }
            line.setLength(Math.min(line.length(), ERASE.length() + MAX_WIDTH));
            writeLine();
        }
    }

    /** In one piece, so that another thread's warning cannot come in between. */
    private void writeLine() {
        if (characters.length < line.length()) {
            characters = new char[2 * line.length()];
        }
        line.getChars(0, line.length(), characters, 0);
        console.err().write(characters, 0, line.length());
        console.err().flush();
    }

    @Override
    public void close() {
        closing = true;
        LockSupport.unpark(thread);
        Threads.join(thread);
        if (counters != null) {
            counters.close();
        }
        watched.forEach(Watched::printEvents);
        console.err().write(live ? ERASE : "");
        console.err().flush();
    }

    private final class Watched implements EventListener {
        private final String prefix;
        private final @Nullable ModuleHost devices;
        private final EventListener deviceEvents = this::printOfDevice;
        private final List<String> deviceTexts;
        private List<String> texts;
        private ModuleHost host;
        private List<Value> values;

        Watched(Board board, String prefix) {
            this.prefix = prefix;
            devices = board.hardware().devices();
            deviceTexts = devices == null ? List.of() : textsOf(devices, "device ");
            host = board.boot().host();
            texts = textsOf(host, "");
            values = board.shownValues();
            // Boards reboot only in a simulation, which updates the display from its own thread.
            board.onReboot(boot -> {
                printEvents();
                console.note(prefix + "switched on");
                host = boot.host();
                texts = textsOf(host, "");
                values = board.shownValues();
            });
        }

        private List<String> textsOf(ModuleHost owner, String source) {
            return owner.events().stream()
                    .map(event -> (event.isFault() ? "FAULT " : "") + Text.printable(prefix + source + event.text()))
                    .toList();
        }

        void printEvents() {
            host.drainReports(this);
            if (devices != null) {
                devices.drainReports(deviceEvents);
            }
        }

        private void printOfDevice(Event event, long timeNs, double value) {
            print(deviceTexts, event, timeNs, value);
        }

        @Override
        public void onEvent(Event event, long timeNs, double value) {
            if (!event.equals(host.stopEvent())) {
                print(texts, event, timeNs, value);
            }
        }

        private void print(List<String> allTexts, Event event, long timeNs, double value) {
            long hundredths = (Math.max(timeNs, 0) + 5_000_000) / 10_000_000;
            line.setLength(0);
            line.append(console.terminal() ? ERASE : "").append("vcu: ");
            for (long column = 100_000; column > 100 && hundredths < column; column /= 10) {
                line.append(' ');
            }
            line.append(hundredths / 100)
                    .append('.')
                    .append(hundredths / 10 % 10)
                    .append(hundredths % 10);
            Units.appendValue(line.append(" s  ").append(allTexts.get(event.index())), event.isFault(), value);
            line.append('\n');
            writeLine();
        }

        void describe() {
            for (int i = 0; i < values.size(); i++) {
                Value value = values.get(i);
                double number = value.get();
                line.append(
                                value.name(),
                                value.name().indexOf('.') + 1,
                                value.name().length())
                        .append(' ');
                if (Double.isNaN(number)) {
                    line.append('?');
                } else if (number >= 0 && number < value.labels().size()) {
                    line.append(value.labels().get((int) number));
                } else {
                    line.append(Math.round(number))
                            .append(value.unit().isEmpty() ? "" : " ")
                            .append(value.unit());
                }
                line.append("   ");
            }
        }
    }
}
