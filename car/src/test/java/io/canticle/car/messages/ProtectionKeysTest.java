package io.canticle.car.messages;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.TomlTables;
import io.canticle.dbc.Dbc;
import io.canticle.module.Settings;
import io.canticle.testing.Frames;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of checksum against published frames, and against python3-crccheck in {@code OutsideDecodersIT}. */
class ProtectionKeysTest {
    private static Protection protection(int id, int length, String counter, String crc, String keys) {
        String dbc = "BO_ " + (id > 0x7FF ? id + (1L << 31) : id) + " M: " + length + " A\n"
                + (counter == null ? "" : " SG_ Count : " + counter + "@1+ (1,0) [0|0] \"\" B\n")
                + " SG_ Crc : " + crc + "@1+ (1,0) [0|0] \"\" B\n";
        String toml = "version = 2\n[modules.m]\n" + (counter == null ? "" : "counter = 'Count'\n")
                + "checksum = { signal = 'Crc', " + keys + " }";
        Settings table = new TomlTables(ConfigText.recorded("x.toml", toml, Map.of()), "a configuration", 2)
                .named("modules")
                .get("m");
        return ProtectionKeys.of(Dbc.parse("x.dbc", dbc).message("M"), table);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            kind = 'j1850'; ; 32|8; 001#0000000059
            kind = 'j1850'; ; 24|8; 001#F2018337
            kind = 'j1850'; ; 0|8; 001#74FFFFFFFF
            kind = 'xor'; ; 8|8; 001#F0CC3C
            kind = 'sum'; ; 16|8; 001#F03C2C
            kind = 'orion'; ; 56|8; 6B0#00320AF7A0158626
            kind = 'orion'; ; 56|8; 6B1#0014000222130004
            kind = 'tsc1'; 56|4; 60|4; 0C000003#01401FFFFFFFFF10 0C000003#01401FFFFFFFFF21
            kind = 'p01', data_id = 0x123; 8|4; 0|8; 001#CC00000000000000 001#9101000000000000
            kind = 'p11', data_id = 0x123; 8|4; 0|8; 001#CC00000000000000 001#9101000000000000
            kind = 'p01', data_id = 0x123, data_id_mode = 'alternating'; 8|4; 0|8; \
                001#CE00000000000000 001#0201000000000000
            kind = 'p01', data_id = 0x123, data_id_mode = 'low'; 8|4; 0|8; 001#CE00000000000000 001#9301000000000000
            kind = 'p11', data_id = 0x123, data_id_mode = 'nibble'; 8|4; 0|8; 001#2A10000000000000 001#7711000000000000
            kind = 'p02', data_ids = [0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]; 8|4; 0|8; 001#4501000000000000
            kind = 'p02', data_ids = [0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]; 8|4; 0|8; \
                001#6101020304050607 001#BC02020304050607
            kind = 'p05', data_id = 0x1234; 16|8; 0|16; 001#1CCA000000000000 001#CF8D010000000000
            """)
    void sendsAndAcceptsTheKnownFramesAndRefusesEachWithABitFlipped(
            String keys, String counter, String crc, String frames) {
        List<CanFrame> known =
                Stream.of(frames.split(" ", -1)).map(Frames::frame).toList();
        Protection protection =
                protection(known.getFirst().id(), known.getFirst().length(), counter, crc, keys);
        Protection.Sender sender = protection.sender();
        Protection.Receiver receiver = protection.receiver(1);
        for (CanFrame frame : known) {
            CanFrame made = new CanFrame()
                    .copyFrom(frame)
                    .data(frame.length(), frame.data() & ~protection.bits().toLongArray()[0]);
            sender.protect(made);
            assertThat(made).hasToString(frame.toString());
            assertThat(receiver.check(frame))
                    .isEqualTo(
                            counter != null && frame.equals(known.getFirst())
                                    ? Protection.Result.UNPROVEN
                                    : Protection.Result.SOUND);
            for (int bit : List.of(0, 1, 12, 17)) {
                // TSC1's three bits miss some flips.
                if (!keys.contains("tsc1") || bit < 2) {
                    assertThat(receiver.check(made.data(frame.length(), frame.data() ^ (1L << bit))))
                            .isEqualTo(Protection.Result.CORRUPT);
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"degC, C", "\u00B0C, C", "\uFFFDC, C", "Volts, V", "1/min, rpm", "N.m, Nm", "Bit, ''", "mV, mV"})
    void unitsAreKnownByTheirUsualSpellings(String written, String usual) {
        assertThat(UnitNames.usual(written)).isEqualTo(usual);
    }

    @ParameterizedTest
    @CsvSource({"VCU_Counter, 1", "Cmd_Cnt, 1", "AliveCount, 1", "Error_Counter, 0", "Encounter, 0"})
    void aSignalLooksLikeACounterByItsName(String name, int found) {
        Dbc dbc = Dbc.parse("x.dbc", "BO_ 1 M: 1 A\n SG_ " + name + " : 0|4@1+ (1,0) [0|0] \"\" B\n");
        assertThat(ProtectionKeys.leftConstant(dbc.message("M"), new BitSet())).hasSize(found);
    }
}
