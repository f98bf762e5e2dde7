package io.canticle.vcu.formats;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Names a log's channels, and never gives two of them one name. Most programs count channels from 1 and some from 0,
 * which a stream cannot know beforehand. So both are {@code can0}, and the one that comes second gets another name.
 */
final class Channels {
    static final int HIGHEST = 0xFFFF;

    private final Map<Integer, String> names = new HashMap<>();
    private final Map<String, Integer> owners = new HashMap<>();

    /** The channels whose frames have had a name that the log did not give. */
    private final Set<Integer> undeclared = new HashSet<>();

    private final LogWarnings warnings;
    private int renamed;

    Channels(LogWarnings warnings) {
        this.warnings = warnings;
    }

    /** As python-can names them: channel 1 is {@code can0}. */
    String name(int channel) {
        String known = names.get(channel);
        return known != null ? known : name(channel, Math.max(channel - 1, 0));
    }

    /** The first time, the channel becomes {@code can} with this index, if that is free. */
    String name(int channel, int index) {
        String name = names.get(channel);
        if (name == null) {
            String usual = "can" + index;
            name = owners.containsKey(usual) ? "can" + channel : usual;
            for (String mark = ""; owners.containsKey(name); mark += "_") {
                name = "channel" + channel + mark;
            }
            // Ten are enough to show the rule.
            if (!name.equals(usual) && renamed++ < 10) {
                warnings.once("channel " + channel + " is named " + name + ", since " + usual + " is channel "
                        + owners.get(usual));
            }
            declare(channel, name);
            undeclared.add(channel);
        }
        return name;
    }

    /** The log itself names a channel. One that the log gave this name before loses it. */
    void declare(int channel, String name) {
        Integer owner = owners.get(name);
        if (owner != null && owner != channel && undeclared.contains(owner)) {
            warnings.once("a comment gives a channel the name that another's frames already have, and is passed over");
            return;
        }
        undeclared.remove(channel);
        owners.remove(names.remove(channel));
        names.remove(owners.put(name, channel));
        names.put(channel, name);
    }
}
