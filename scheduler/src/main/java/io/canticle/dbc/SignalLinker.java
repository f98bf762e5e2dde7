package io.canticle.dbc;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes one message's signals, each joined to the multiplexer that selects it. */
final class SignalLinker {
    private static final int MAX_DEPTH = 16;

    private final MessageDraft message;
    private final Attributes attributes;
    private final Warnings warnings;
    private final List<SignalDraft> topMultiplexers;
    private final Map<String, Optional<DbcSignal>> linked = new HashMap<>();

    private SignalLinker(MessageDraft message, Attributes attributes, Warnings warnings) {
        this.message = message;
        this.attributes = attributes;
        this.warnings = warnings;
        topMultiplexers = message.signals.values().stream()
                .filter(signal -> signal.isMultiplexer && !signal.isMultiplexed())
                .toList();
    }

    static List<DbcSignal> link(MessageDraft message, Attributes attributes, Warnings warnings) {
        SignalLinker linker = new SignalLinker(message, attributes, warnings);
        return message.signals.values().stream()
                .flatMap(draft -> linker.link(draft, 0).stream())
                .toList();
    }

    private Optional<DbcSignal> link(SignalDraft draft, int depth) {
        Optional<DbcSignal> known = linked.get(draft.name);
        if (known != null) {
            return known;
        }
        SignalDraft selector = draft.multiplexer != null
                ? message.signals.get(draft.multiplexer)
                : topMultiplexers.size() == 1 ? topMultiplexers.getFirst() : null;
        boolean multiplexed = draft.isMultiplexed();
        DbcSignal multiplexer = multiplexed && selector != null && depth < MAX_DEPTH
                ? link(selector, depth + 1).orElse(null)
                : null;
        Optional<DbcSignal> signal = Optional.empty();
        if (!multiplexed || (multiplexer != null && multiplexer.depth() < MAX_DEPTH)) {
            signal = Optional.of(new DbcSignal(
                    draft, multiplexer, startValue(draft), attributes.label(draft.attributes, "GenSigSendType")));
        } else if (!linked.containsKey(draft.name)) {
            warnings.add(draft.line, "skipped " + draft.name + ": it is multiplexed, and it is not clear by what");
        }
        linked.put(draft.name, signal);
        return signal;
    }

    private double startValue(SignalDraft draft) {
        Statement.Token token = attributes.value(draft.attributes, "GenSigStartValue");
        BigDecimal raw = token == null ? null : token.number();
        if (token != null && raw == null && !token.text().isEmpty()) {
            warnings.add(token.line(), "the start value of " + draft.name + " is not a number; read as 0");
        }
        return raw == null ? 0 : raw.doubleValue();
    }
}
