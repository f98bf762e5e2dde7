package io.canticle.dbc;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.can.CanFrame;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Any bytes as a DBC. They give an input error or a file whose signals can be read and written, and the same again when
 * saved as UTF-16 with CRLF, tabs and trailing spaces.
 */
public final class DbcFuzzer {
    private static final long PATTERN = 0x8F31_C4A7_5E02_0100L;

    private DbcFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        String text = TextFile.decode(data);
        Dbc dbc = parse(text);
        String other = "\uFEFF" + text.replace(" ", "\t").replace("\n", " \r\n");
        Dbc twin = parse(TextFile.decode(other.getBytes(UTF_16BE)));
        check(summary(dbc).equals(summary(twin)), "blanks and encodings change nothing");
        if (dbc != null) {
            dbc.warnings().forEach(DbcFuzzer::checkMessage);
            dbc.messages().forEach(DbcFuzzer::exercise);
        }
    }

    private static Dbc parse(String text) {
        try {
            return Dbc.parse("x.dbc", text);
        } catch (InputException e) {
            checkMessage(e.getMessage());
            return null;
        }
    }

    private static void checkMessage(String message) {
        check(message.startsWith("x.dbc:") && message.equals(Text.printable(message)), "messages are placed and safe");
    }

    private static List<?> summary(Dbc dbc) {
        return dbc == null
                ? List.of("refused")
                : dbc.messages().stream()
                        .map(m -> List.of(
                                m.id(),
                                m.length(),
                                m.line(),
                                m.cycleUs(),
                                m.signals().size()))
                        .toList();
    }

    private static void exercise(DbcMessage message) {
        check(message.cycleUs() >= 0, "a cycle time is not negative");
        byte[] payload = new byte[64];
        ByteBuffer.wrap(payload).order(ByteOrder.LITTLE_ENDIAN).putLong(PATTERN).putLong(56, -1);
        CanFrame full = new CanFrame().reset(message.id(), message.isExtended()).data(8, PATTERN);
        for (DbcSignal signal : message.signals()) {
            Optional<Number> value = signal.decode(payload, 8);
            check(value.isPresent() == signal.isIn(full), "both decoders find the same signals");
            check(value.isEmpty() || signal.decode(payload, 64).isPresent(), "a longer frame loses no signal");
            check(signal.valueName(payload, 8).isEmpty() || value.isPresent(), "only a value has a name");
            if (value.isPresent()) {
                double exact = value.get().doubleValue();
                double quick = signal.get(full);
                check(!(value.get() instanceof Double) || Double.compare(exact, quick) == 0, "both decoders agree");
                CanFrame written = new CanFrame().copyFrom(full);
                signal.set(written, quick);
                check(written.length() == 8 && written.id() == full.id(), "writing changes only the data");
            }
        }
        check(!message.isClassic() || message.newFrame().length() == message.length(), "a new frame is whole");
    }

    public static List<byte[]> seeds() {
        return Stream.of("""
                VERSION ""
                NS_ :
                    CM_
                BU_: A B
                BO_ 256 Plain: 8 A
                 SG_ Level : 0|16@1- (0.1,-5) [-300|300] "\u00B0C" B
                 SG_ Wide : 7|64@0+ (2,1e3) [0|0] "" B
                 SG_ Real : 32|32@1+ (1,0) [0|0] "" B
                BO_TX_BU_ 256 : A,B;
                CM_ BO_ 256 "a 5" wheel;
                \\"more\\"";
                BA_DEF_ BO_ "VFrameFormat" ENUM "CAN","CAN_FD";
                BA_DEF_DEF_ "GenMsgCycleTime" 100;
                BA_ "Baudrate" 250000;
                BA_ "GenMsgCycleTime" BO_ 256 2.5;
                BA_ "VFrameFormat" BO_ 256 0;
                BA_ "GenSigStartValue" SG_ 256 Level 7;
                SIG_VALTYPE_ 256 Real : 1;
                VAL_ 256 Level 256 "on" -1 "off";
                """, """
                BO_ 2147484160 Paged: 4 Vector__XXX // note
                 SG_ Page M : 0|8@1+ (1,0) [0|0] "" B
                 SG_ Part m0M : 8|4@1+ (1,0) [0|0] "" B
                 SG_ Leaf m1 : 23|12@0- (1,0) [0|0] "" B
                BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 Vector__XXX
                SG_MUL_VAL_ 2147484160 Leaf Part 1-1, 3-5;
                """).map(text -> text.getBytes(UTF_8)).toList();
    }
}
