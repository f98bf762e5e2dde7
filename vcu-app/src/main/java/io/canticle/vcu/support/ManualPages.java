package io.canticle.vcu.support;

import java.util.List;
import java.util.regex.Pattern;

/** The page of the manual that explains a warning or an error. */
final class ManualPages {
    private record Topic(Pattern words, String page) {
        Topic(String words, String page) {
            this(Pattern.compile(words), page);
        }
    }

    /** The first that matches counts, so a message's own page comes before that of its table. */
    private static final List<Topic> TOPICS = List.of(
            new Topic("round the gate", "docs/reference/safety.md#the-gate"),
            new Topic("\\.shutdown_gpio: ", "docs/guides/wiring.md#buttons-and-the-shutdown-circuit"),
            new Topic(" (makes garbage|is slow): |has not returned", "docs/guides/garbage.md"),
            new Topic("will overflow", "docs/guides/planning.md#overflow"),
            new Topic("not sure to leave|heaviest tick has|bus is overloaded", "docs/guides/planning.md"),
            new Topic(
                    "every byte reads|did not read back|holds this chip|does not follow the chip's INT",
                    "docs/guides/troubleshooting.md#troubleshooting"),
            new Topic(":\\d+: modules\\.", "docs/reference/configuration.md#modulesname"),
            new Topic(":\\d+: (board|buses|adc|gpio|sync|service)\\b", "docs/reference/configuration.md"),
            new Topic(":\\d+: (faults|simulation|devices|expect)\\b", "docs/reference/scenarios.md"),
            new Topic("(?i)\\.dbc:\\d+: ", "docs/reference/files.md#dbc"),
            new Topic("(?i)\\.(csv|log|asc|blf|trc):\\d+: ", "docs/reference/files.md"));

    private static final Pattern NAMES_A_PAGE = Pattern.compile(" docs/[\\w/-]+\\.md");

    private ManualPages() {}

    /** The message and its page; or just the message, if it names one already or has none. */
    static String withPage(String message) {
        if (NAMES_A_PAGE.matcher(message).find()) {
            return message;
        }
        return TOPICS.stream()
                .filter(topic -> topic.words.matcher(message).find())
                .findFirst()
                .map(topic -> message + " (" + topic.page + ")")
                .orElse(message);
    }
}
