package io.canticle.vcu.watch;

import io.canticle.car.board.Tuner;
import io.canticle.text.Text;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.FeedRequest;
import io.canticle.vcu.feed.Mailbox;
import io.canticle.vcu.feed.Numbers;
import io.canticle.vcu.feed.SettingText;
import io.canticle.vcu.support.Table;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Collectors;

/** One run's settings as another process sees them, and its way to ask for changes. It is thread-safe. */
public final class LiveSettings implements FeedListener {
    private final Catalog catalog;
    private final Mailbox mailbox;
    private final AtomicReferenceArray<double[]> present;

    LiveSettings(FeedReader car) {
        catalog = car.catalog();
        mailbox = new Mailbox(car);
        present = new AtomicReferenceArray<>(catalog.settings().stream()
                .map(setting -> SettingText.unboxed(setting.configured()))
                .toArray(double[][]::new));
    }

    @Override
    public void onSetting(long timeNs, int setting, Numbers numbers) {
        present.set(setting, numbers.toArray());
    }

    @Override
    public void onAnswer(long request, Tuner.Answer answer) {
        mailbox.onAnswer(request, answer);
    }

    /** Returns the new setting in words, or throws {@link RefusedException}. The car checks everything again. */
    public String change(String name, String typed) {
        List<String> names =
                catalog.settings().stream().map(Catalog.Setting::name).toList();
        int index = names.indexOf(name);
        if (index < 0) {
            throw new RefusedException(Text.quote(name) + " is not a setting that can change while the car runs"
                    + Text.didYouMean(name, names));
        }
        Catalog.Setting setting = catalog.settings().get(index);
        try {
            double[] numbers = SettingText.parse(setting, typed);
            ask(FeedRequest.TUNE, index, numbers);
            return name + " is now " + words(setting, numbers) + ", until the next restart";
        } catch (IllegalArgumentException | RefusedException e) {
            throw new RefusedException(name + ": " + e.getMessage());
        }
    }

    /** Throws {@link RefusedException} unless the car has carried it out. */
    void ask(int kind, int index, double... numbers) {
        Tuner.Answer answer = mailbox.send(kind, index, numbers)
                .orElseThrow(() -> new RefusedException("the car did not answer; look whether it made the change"));
        String cause =
                switch (answer) {
                    case DONE -> null;
                    case NOT_ALLOWED ->
                        kind == FeedRequest.TUNE
                                ? "tuning is off; tuning = true under [board] allows it"
                                : "only a car with no real part can be worked from here";
                    case NOT_STARTED -> "the board has not started";
                    case DRIVE_IS_ON -> "it changes only while the drive is off";
                    case INVALID -> "the car does not take this value";
                };
        if (cause != null) {
            throw new RefusedException(cause);
        }
    }

    /** Without their unit. */
    String numbers(int index) {
        return joined(present.get(index));
    }

    boolean isChanged(int index) {
        return !Arrays.equals(
                present.get(index),
                SettingText.unboxed(catalog.settings().get(index).configured()));
    }

    private static String joined(double[] numbers) {
        return Arrays.stream(numbers).mapToObj(SettingText::plain).collect(Collectors.joining(", "));
    }

    private static String words(Catalog.Setting setting, double[] numbers) {
        return (joined(numbers) + " " + setting.range().unit()).strip();
    }

    /** When it can change. */
    String condition(Catalog.Setting setting) {
        return !catalog.boards().get(setting.board()).tuning()
                ? "with tuning = true"
                : setting.whileDriving() ? "at any time" : "with the drive off";
    }

    public Table table() {
        Table table = new Table("llll").row("Setting", "Now", "Changes", "Range");
        for (int i = 0; i < present.length(); i++) {
            Catalog.Setting setting = catalog.settings().get(i);
            table.row(
                    setting.name(),
                    words(setting, present.get(i)) + (isChanged(i) ? " (changed)" : ""),
                    condition(setting),
                    SettingText.describe(setting.range()));
        }
        return table;
    }

    /** Those that differ from the configuration, each under its module's table. */
    public String toml() {
        StringBuilder toml = new StringBuilder();
        String lastTable = "";
        for (int i = 0; i < present.length(); i++) {
            Catalog.Setting setting = catalog.settings().get(i);
            String board = catalog.boards().get(setting.board()).name();
            String table = "[modules." + SettingText.key(setting.module()) + "]"
                    + (catalog.boards().size() > 1 ? "  # on " + Text.printable(board) : "");
            if (isChanged(i)) {
                toml.append(table.equals(lastTable) ? "" : (toml.isEmpty() ? "" : "\n") + table + "\n");
                toml.append(SettingText.asToml(setting, present.get(i))).append('\n');
                lastTable = table;
            }
        }
        return toml.isEmpty() ? "# No setting differs from the configuration.\n" : toml.toString();
    }
}
