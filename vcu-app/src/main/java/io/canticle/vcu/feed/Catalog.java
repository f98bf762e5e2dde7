package io.canticle.vcu.feed;

import io.canticle.can.BusRate;
import io.canticle.car.sim.HandControls;
import io.canticle.car.support.Units;
import io.canticle.module.Tunable;
import java.util.List;

/**
 * What the numbers in a feed stand for. A record names each thing by its place in one of these lists.
 *
 * @param title the configurations' files, as the user named them
 * @param place their full paths, by which a restarted car is known again
 * @param shown the names of the values to plot first
 * @param states those of the values that are a drive's state
 * @param reports the events as the terminal shows them, and then those of the simulated devices
 * @param faultSwitches empty unless everything is simulated
 * @param panel the controls that can be worked, of which there are none unless everything is simulated
 */
public record Catalog(
        String title,
        String place,
        boolean simulated,
        List<Board> boards,
        List<Value> values,
        List<String> shown,
        List<String> states,
        List<Event> events,
        List<Report> reports,
        List<Counter> counters,
        List<Bus> buses,
        List<Frame> frames,
        List<Setting> settings,
        List<String> faultSwitches,
        HandControls.Panel panel,
        List<Motor> motors) {

    /** So that a row's listed values fit a page of the shared ring. */
    static final int MAX_VALUES = 8000;

    /** The names of the values in which the drives say what they wait for. */
    public List<String> waits() {
        return states.stream()
                .map(state -> state.replaceFirst("\\.state$", ".waits_for"))
                .filter(name -> !states.contains(name) && values.stream().anyMatch(value -> value.name.equals(name)))
                .toList();
    }

    /** An event's text, and that of its cause unless this is -1. */
    public static String explain(List<Event> events, int event, int cause) {
        return cause < 0 ? events.get(event).text : Units.withCause(events.get(event).text, events.get(cause).text);
    }

    /** The label of a count of losses or faults begins with "! ". The names are those of a state's numbers. */
    public record Counter(Use use, String label, String unit, List<String> names) {
        public enum Use {
            COUNT,
            VALUE,
            /** A value on the status line, which {@code vcu top} leaves out. */
            STATUS,
            /**
             * Three for each module, labelled with its name: its mean time a tick and its longest call in ns, and its
             * garbage in bytes.
             */
            MODULE
        }

        /** Whether anything but 0 means that something went wrong. Filtered frames were not wanted. */
        public boolean isTrouble() {
            return use == Use.COUNT
                    && (label.startsWith("!") || label.endsWith("missed ticks"))
                    && !label.endsWith(" filtered");
        }
    }

    public record Board(String name, long tickNs, boolean tuning) {}

    public record Value(String name, String unit, List<String> labels) {}

    /** The numbers are places among the values. The full torque is 0 if it is not known. */
    public record Motor(String name, int asked, int given, int allowed, double fullTorqueNm) {}

    public record Event(String text, boolean fault) {}

    /** The text is empty for one that is not shown. */
    public record Report(int board, boolean device, String text, boolean fault) {}

    public record DbcText(String file, String text) {}

    /** {@code real} is true where only the frames that the board sends or accepts are seen. */
    public record Bus(String name, BusRate rate, boolean real, List<DbcText> dbcs) {}

    /** A frame that a module sends or expects. The slot is -1 if it has none. */
    public record Frame(int bus, int id, boolean extended, String name, long periodNs, long slotNs) {}

    /** The name is as {@code vcu set} takes it. */
    public record Setting(
            String name,
            int board,
            String module,
            String key,
            Tunable.Range range,
            boolean whileDriving,
            List<Double> configured) {}
}
