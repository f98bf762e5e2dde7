package io.canticle.vcu.plan;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;

/** A DBC of random cyclic messages, for tests of random boards. Each message has one signal for each byte. */
final class RandomDbc {
    record Message(String name, String node, int id, int length, int periodMs) {}

    final List<Message> messages = new ArrayList<>();

    private final Random random;
    private final Set<Integer> ids = new HashSet<>();

    RandomDbc(Random random) {
        this.random = random;
    }

    int pick(int... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** Returns the bits that it sends in a second, with the most stuff bits. */
    double add(String node, int periodMs) {
        int id = random.nextInt(0x100, 0x7F0);
        int length = random.nextInt(3) == 0 ? random.nextInt(1, 8) : 8;
        if (ids.add(id)) {
            messages.add(new Message("M" + id, node, id, length, periodMs));
        }
        return (55 + 10 * length) * 1000.0 / periodMs;
    }

    String text() {
        StringBuilder text = new StringBuilder("VERSION \"\"\nBU_: "
                + messages.stream().map(Message::node).distinct().collect(Collectors.joining(" ")) + "\n");
        StringBuilder attributes = new StringBuilder("""
                BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;
                BA_DEF_ SG_ "GenSigStartValue" INT 0 255;
                """);
        for (Message message : messages) {
            text.append("BO_ %d %s: %d %s\n".formatted(message.id, message.name, message.length, message.node));
            attributes.append("BA_ \"GenMsgCycleTime\" BO_ %d %d;\n".formatted(message.id, message.periodMs));
            for (int i = 0; i < message.length; i++) {
                text.append(" SG_ s%d : %d|8@1+ (1,0) [0|255] \"\" Vector__XXX\n".formatted(i, 8 * i));
                attributes.append("BA_ \"GenSigStartValue\" SG_ %d s%d %d;\n"
                        .formatted(message.id, i, new Random(message.id * 8191L * (i + 1)).nextInt(256)));
            }
        }
        return text + "\n" + attributes;
    }
}
