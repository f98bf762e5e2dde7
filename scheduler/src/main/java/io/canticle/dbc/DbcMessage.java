package io.canticle.dbc;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import java.util.List;
import java.util.Optional;

/** One message of a DBC. Immutable. */
public final class DbcMessage {
    private final MessageDraft draft;
    private final List<String> senders;
    private final long cycleUs;
    private final long startDelayUs;
    private final boolean fd;
    private final boolean rateSwitch;
    private final boolean j1939;

    private final String sendType;
    private final ProtectionAttributes protection;
    private final List<DbcSignal> signals;

    DbcMessage(MessageDraft draft, List<String> senders, Attributes attributes, Cycle cycle, List<DbcSignal> signals) {
        this.draft = draft;
        this.senders = senders;
        this.cycleUs = cycle.periodUs();
        this.startDelayUs = cycle.startDelayUs();
        this.rateSwitch = attributes.hasRateSwitch(draft);
        this.j1939 = attributes.isJ1939(draft);
        this.fd = attributes.isFd(draft);
        this.sendType = attributes.label(draft.attributes, "GenMsgSendType");
        this.protection = ProtectionAttributes.of(draft, attributes);
        this.signals = signals;
    }

    private DbcMessage(DbcMessage other, long cycleUs) {
        draft = other.draft;
        senders = other.senders;
        this.cycleUs = cycleUs;
        startDelayUs = other.startDelayUs;
        fd = other.fd;
        rateSwitch = other.rateSwitch;
        j1939 = other.j1939;
        sendType = other.sendType;
        protection = other.protection;
        signals = other.signals;
    }

    DbcMessage withCycleUs(long newCycleUs) {
        return new DbcMessage(this, newCycleUs);
    }

    /** Its long name, if the file gives one. */
    public String name() {
        return draft.longName;
    }

    /** As it is declared, which tools cut to 32 characters. */
    public String shortName() {
        return draft.name;
    }

    public int id() {
        return draft.id;
    }

    public boolean isExtended() {
        return draft.extended;
    }

    /** The length in bytes. It can be more than 8 if the message is not {@link #isClassic()}. */
    public int length() {
        return draft.length;
    }

    /** The nodes that send this message. Empty if the file names none. */
    public List<String> senders() {
        return senders;
    }

    /**
     * In microseconds: its own cycle time, or the shortest of its signals', or the file's default. It is 0 if the
     * message is not cyclic, as when its own send type says that it is sent on an event.
     */
    public long cycleUs() {
        return cycleUs;
    }

    /** False if it is marked as CAN FD or has more than 8 bytes. */
    public boolean isClassic() {
        return !fd && draft.length <= CanFrame.MAX_LENGTH;
    }

    /** Whether it goes as a CAN FD frame. One that is neither this nor classic needs a transport protocol. */
    public boolean isFd() {
        return !isClassic() && draft.length <= CanFrame.MAX_FD_LENGTH && (fd || !j1939);
    }

    /** Whether one frame can carry it on a bus with CAN FD, or on one without. */
    public boolean fitsAFrame(boolean onFdBus) {
        return isClassic() || (onFdBus && isFd());
    }

    /** Its length, rounded up to one that its frame can have. */
    public int frameLength() {
        return isFd() ? CanFrame.lengthOfCode(CanFrame.codeOfLength(draft.length)) : draft.length;
    }

    @Internal
    public boolean isJ1939() {
        return j1939;
    }

    /** How long after the start it is first sent. */
    public long startDelayUs() {
        return startDelayUs;
    }

    /** The line of the file on which the message is declared. */
    public int line() {
        return draft.line;
    }

    /** {@code GenMsgSendType}, or empty. Files often leave it at a default that contradicts their cycle times. */
    public String sendType() {
        return sendType;
    }

    /** The signals, in the file's order. */
    public List<DbcSignal> signals() {
        return signals;
    }

    /**
     * The signal with this long or short name.
     *
     * @throws IllegalArgumentException if there is none
     */
    public DbcSignal signal(String name) {
        return Dbc.find(signals, DbcSignal::name, DbcSignal::shortName, name, name() + " has no signal ");
    }

    /**
     * The protection that the attributes {@code E2EProfile}, {@code E2EDataId}, {@code E2ECrcSignal} and {@code
     * E2ECounterSignal} give this message, if any.
     *
     * @throws IllegalArgumentException if they are incomplete, or do not fit the message
     */
    public Optional<Protection> protection() {
        return protection.resolve(this);
    }

    /** Whether the signal is the counter or the CRC of the message's protection. */
    public boolean isProtectedBy(DbcSignal signal) {
        return signal.isNamed(protection.crcSignal()) || signal.isNamed(protection.counterSignal());
    }

    /**
     * A new classic frame with this id and length and the signals' start values. In J1939, its unused bits are ones. If
     * it is multiplexed and those values select no page, it is the first page.
     */
    public CanFrame newFrame() {
        return new Pages(signals).first(blank(false));
    }

    /** As {@link #newFrame()}, but a CAN FD frame if the message {@link #isFd()}. */
    public CanFrame newFrameOfItsKind() {
        return new Pages(signals).first(blank(isFd()));
    }

    /** As {@link #newFrameOfItsKind()}, for each page of a multiplexed message, up to 4,096. Any other has one. */
    public List<CanFrame> newPages() {
        return new Pages(signals).of(blank(isFd()));
    }

    /** Whether it has more pages than {@link #newPages()} gives. */
    public boolean hasPagesLeftOut() {
        return new Pages(signals).leavesOut(blank(isFd()));
    }

    /** Whether the multiplexers of the first frame have the same values in the second. */
    public boolean isSamePage(CanFrame one, CanFrame other) {
        return signals.stream()
                .map(DbcSignal::multiplexer)
                .allMatch(multiplexer -> multiplexer == null
                        || !multiplexer.isIn(one)
                        || multiplexer.place().get(one) == multiplexer.place().get(other));
    }

    private CanFrame blank(boolean asFd) {
        CanFrame frame = new CanFrame().reset(draft.id, draft.extended);
        frame = asFd ? frame.fd(draft.length, rateSwitch) : frame.data(draft.length, 0);
        for (int i = 0; j1939 && i < frame.words(); i++) {
            frame.setWord(i, -1);
        }
        return frame;
    }
}
