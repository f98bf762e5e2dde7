package io.canticle.dbc;

import io.canticle.can.CanFrame;
import java.util.List;

/** One message of a DBC. Immutable. */
public final class DbcMessage {
    private final MessageDraft draft;
    private final List<String> senders;
    private final long cycleUs;
    private final boolean fd;

    DbcMessage(MessageDraft draft, long cycleUs, boolean fd) {
        this.draft = draft;
        this.senders = List.copyOf(draft.senders);
        this.cycleUs = cycleUs;
        this.fd = fd;
    }

    public String name() {
        return draft.name;
    }

    public int id() {
        return draft.id;
    }

    public boolean isExtended() {
        return draft.extended;
    }

    /** In bytes, and more than 8 in some messages that are not {@link #isClassic()}. */
    public int length() {
        return draft.length;
    }

    /** Empty if the file names none. */
    public List<String> senders() {
        return senders;
    }

    /** {@code GenMsgCycleTime} or the file's default for it, in microseconds; 0 if the message is not cyclic. */
    public long cycleUs() {
        return cycleUs;
    }

    /** False if it is marked as CAN FD or has more than 8 bytes. */
    public boolean isClassic() {
        return !fd && draft.length <= CanFrame.MAX_LENGTH;
    }

    /** Where it is declared. */
    public int line() {
        return draft.line;
    }

    /** A new frame with this id and length, for a classic message. */
    public CanFrame newFrame() {
        return new CanFrame().reset(draft.id, draft.extended).data(draft.length, 0);
    }
}
