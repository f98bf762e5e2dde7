package io.canticle.dbc;

import io.canticle.can.CanFrame;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a DBC's statements into a {@link Dbc}. */
final class DbcParser {
    private static final String NO_NODE = "Vector__XXX";

    /** Vector's editor keeps signals that belong to no message in one of this name. */
    private static final String NO_MESSAGE = "VECTOR__INDEPENDENT_SIG_MSG";

    private static final long EXTENDED_FLAG = 0x8000_0000L;
    private static final long MAX_NUMBER = 0xFFFF_FFFFL;
    private static final int MAX_MESSAGES = 50_000;

    private final String file;
    private final DbcLexer lexer;
    private final Warnings warnings;
    private final Attributes attributes;
    private final Set<String> nodes = new LinkedHashSet<>();
    private final Map<Long, MessageDraft> messages = new LinkedHashMap<>();
    private final Set<Long> ignored = new HashSet<>();

    /** Statements about messages, which a sloppy file may put before the messages themselves. */
    private final List<Statement> deferred = new ArrayList<>();

    private OptionalInt bitrate = OptionalInt.empty();
    private boolean recognised;

    /** Where signals go; null before the first message, and after one that was skipped. */
    private @Nullable MessageDraft current;

    DbcParser(String file, String text) {
        this.file = file;
        lexer = new DbcLexer(file, text);
        warnings = new Warnings(file);
        attributes = new Attributes(file);
    }

    Dbc parse() {
        for (Statement statement = lexer.next(); statement != null; statement = lexer.next()) {
            read(statement);
        }
        if (!recognised) {
            throw new InputException(file, "this is not a DBC file: it has no VERSION, BU_ or BO_ line");
        }
        deferred.forEach(this::apply);
        List<DbcMessage> finished = new ArrayList<>();
        for (MessageDraft draft : messages.values()) {
            nodes.addAll(draft.senders);
            finished.add(new DbcMessage(draft, attributes, SignalLinker.link(draft, attributes, warnings)));
        }
        nodes.remove(NO_NODE);
        return new Dbc(file, nodes, finished, bitrate, warnings.lines());
    }

    private void read(Statement statement) {
        String keyword = statement.keyword();
        recognised |= keyword.equals("VERSION") || keyword.equals("BU_") || keyword.equals("BO_");
        if (!statement.hasNext() && keyword.matches("[A-Z_]+")) {
            // A line of the NS_ list.
            return;
        }
        switch (keyword) {
            case "BU_" -> nodes.addAll(statement.rest());
            case "BO_" -> message(statement);
            case "BA_DEF_" -> attributes.define(statement);
            case "BA_DEF_DEF_" -> attributes.setDefault(statement);
            case "SG_" -> signal(new SignalDraft(statement, warnings));
            case "BA_", "BO_TX_BU_", "VAL_", "SIG_VALTYPE_", "SG_MUL_VAL_" -> deferred.add(statement);
            default -> {
                if (!DbcLexer.KEYWORDS.contains(keyword)) {
                    warnings.add(statement.line(), "skipped a line that begins with " + Text.quote(keyword));
                }
            }
        }
    }

    private void message(Statement statement) {
        current = null;
        long number = messageNumber(statement);
        String name = statement.value("a message name").text();
        statement.expect(":", "after the message name");
        int length = (int) statement.integer("a length in bytes", 0, 65_535);
        if (name.equals(NO_MESSAGE)) {
            ignored.add(number);
            return;
        }
        long id = number & ~EXTENDED_FLAG;
        if (id > CanFrame.MAX_EXTENDED_ID) {
            throw new InputException(file, statement.line(), "the id of " + name + " does not fit in 29 bits");
        }
        if (number == id && id > CanFrame.MAX_STANDARD_ID) {
            warnings.add(statement.line(), "the id of " + name + " does not fit in 11 bits; read as extended");
        }
        MessageDraft earlier = messages.get(key(number));
        if (earlier != null) {
            warnings.add(
                    statement.line(),
                    "skipped " + name + ", which has the id of " + earlier.name + " on line " + earlier.line);
            return;
        }
        if (messages.size() == MAX_MESSAGES) {
            throw new InputException(file, statement.line(), "there are more than " + MAX_MESSAGES + " messages");
        }
        MessageDraft draft =
                new MessageDraft(name, (int) id, number > CanFrame.MAX_STANDARD_ID, length, statement.line());
        addSenders(draft, statement);
        messages.put(key(number), draft);
        current = draft;
    }

    private void signal(SignalDraft signal) {
        if (current == null) {
            return;
        }
        if (signal.bits.length() < 1 || signal.bits.length() > Long.SIZE) {
            warnings.add(
                    signal.line, "skipped " + signal.name + ": a signal has 1 to 64 bits, not " + signal.bits.length());
        } else if (current.signals.putIfAbsent(signal.name, signal) != null) {
            warnings.add(signal.line, "skipped a second signal named " + signal.name + " in " + current.name);
        } else if (signal.bits.bytes() > current.length) {
            warnings.add(
                    signal.line, signal.name + " reaches past the " + current.length + " bytes of " + current.name);
        }
    }

    private void apply(Statement statement) {
        switch (statement.keyword()) {
            case "BO_TX_BU_" -> find(statement).ifPresent(draft -> addSenders(draft, statement));
            case "SIG_VALTYPE_" -> findSignal(statement).ifPresent(signal -> signal.readType(statement, warnings));
            case "SG_MUL_VAL_" -> findSignal(statement).ifPresent(signal -> signal.readMultiplexing(statement));
            case "VAL_" -> valueNames(statement);
            default -> attribute(statement);
        }
    }

    /** Names change no value, so a broken list is only a warning. Without an id, they are an environment variable's. */
    private void valueNames(Statement statement) {
        try {
            if (statement.hasNumber()) {
                findSignal(statement).ifPresent(signal -> signal.readValueNames(statement));
            }
        } catch (InputException e) {
            warnings.add(e.getMessage() + "; skipped the rest of it");
        }
    }

    private Optional<SignalDraft> findSignal(Statement statement) {
        return find(statement).map(message -> {
            String name = statement.value("a signal name").text();
            if (!message.signals.containsKey(name)) {
                warnings.add(
                        statement.line(),
                        "skipped " + statement.keyword() + " for " + name + ", which " + message.name
                                + " does not have");
            }
            return message.signals.get(name);
        });
    }

    private void attribute(Statement statement) {
        String name = statement.value("an attribute's name").text();
        if (statement.skip("SG_")) {
            findSignal(statement).ifPresent(signal -> signal.attributes.put(name, soleValue(statement)));
        } else if (statement.skip("BO_")) {
            find(statement).ifPresent(draft -> draft.attributes.put(name, soleValue(statement)));
        } else if (name.equals("Baudrate")) {
            BigDecimal rate = statement.value("a bit rate").number();
            bitrate = rate == null || rate.signum() <= 0 ? bitrate : OptionalInt.of((int) rate.doubleValue());
        }
    }

    /** With a decimal comma, {@code 2,5} must not pass for 2. */
    private static Statement.Token soleValue(Statement statement) {
        Statement.Token value = statement.value("a value");
        if (statement.hasNext()) {
            throw statement.unexpected("\";\" after its value");
        }
        return value;
    }

    private Optional<MessageDraft> find(Statement statement) {
        long number = messageNumber(statement);
        MessageDraft draft = messages.get(key(number));
        if (draft == null && !ignored.contains(number)) {
            warnings.add(
                    statement.line(),
                    "skipped " + statement.keyword() + " for id " + number + ", which no message has");
        }
        return Optional.ofNullable(draft);
    }

    /** Some exporters write the flagged id as a signed 32-bit number. */
    private static long messageNumber(Statement statement) {
        long number = statement.integer("a decimal message id", Integer.MIN_VALUE, MAX_NUMBER);
        return number & MAX_NUMBER;
    }

    private static long key(long number) {
        return number > CanFrame.MAX_STANDARD_ID ? number | EXTENDED_FLAG : number;
    }

    private static void addSenders(MessageDraft draft, Statement statement) {
        draft.senders.addAll(statement.rest());
        draft.senders.remove(NO_NODE);
    }
}
