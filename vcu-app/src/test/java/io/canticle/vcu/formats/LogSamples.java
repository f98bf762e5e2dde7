package io.canticle.vcu.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.can.CanFrame;
import io.canticle.testing.Fuzzing;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;

/** Small logs of each format, and a way to read them. */
final class LogSamples {
    static final String ASC = """
        date Mon Mär 2 01:00:00.250 pm 1970
        base hex  timestamps absolute
        // channel 2 is bms
        Begin Triggerblock
           0.000000 Start of measurement
           0.500000 1  123             Rx   d 2 0A ff  Length = 1 BitCount = 2 ID = 291
           0.600000 2  1ABCDEF0x       Tx   r 3
           0.650000 1  Statistic: D 1 R 0 XD 0 XR 0 E 0 O 0 B 0.0%
           0.700000 1  ErrorFrame
           0.800000 CANFD   1 Rx 124 Name 1 0 9 12 01 02 03 04 05 06 07 08 09 0a 0b 0c 1 2 3000 0 0 0 0 0
           0.900000 CANFD   1 Rx 125      0 0 1  1 7f 1 2 200000 0 0 0 0 0
        End TriggerBlock
        """;
    static final String TRC = """
        ;$FILEVERSION=2.1
        ;$STARTTIME=25570.5
        ;$COLUMNS=N,O,T,B,I,d,R,L,D
              1      1059.900 DT 1      0300 Rx -  2    00 04
              2      1283.231 RR 2  00000100 Tx -  5
              3      1298.945 ST 1         - Rx -  4    00 00 00 08
              4      1323.201 FB 1      0500 Rx -  9    01 02 03 04 05 06 07 08 09 0A 0B 0C
        """;
    static final String CSV = """
        timestamp,arbitration_id,extended,remote,error,dlc,data
        1.5,0x123,0,0,0,2,Cv8=
        2.000001,0x1,1,1,0,3,
        3e0,0x124,0,0,0,12,AQIDBAUGBwgJCgsM
        """;

    static final String SAVVYCAN = """
        Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8
        1000000,000000AD,false,Rx,0,3,0A,FF,05,77,00,00,00,00,
        1010000,18FF50E5,true,Tx,1,8,01,02,03,04,05,06,07,08,
        1020001,00000123,true,Rx,2,0,00,00,00,00,00,00,00,00,
        """;

    private LogSamples() {}

    /** A classic and an FD frame, in containers that each hold 40 bytes, so that both are cut in two. */
    static byte[] blf(boolean packed) {
        return blf(packed, 0);
    }

    static byte[] blf(boolean packed, int extensionAt) {
        ByteBuffer objects = ByteBuffer.allocate(48 + 84).order(ByteOrder.LITTLE_ENDIAN);
        head(objects, 32, 48, 1).putInt(1).putInt(0).putLong(150_000);
        objects.putShort((short) 2)
                .put((byte) 0)
                .put((byte) 2)
                .putInt(0x8000_0123)
                .putLong(0xFF0A);
        head(objects, 32, 84, 101).putInt(2).putInt(0).putLong(2_000_000_001);
        objects.put(new byte[] {1, 9, 12, 0})
                .putInt(0x124)
                .putInt(0)
                .putInt(0x3000)
                .put(48 + 32 + 35, (byte) extensionAt)
                .position(48 + 72)
                .putLong(0x0807060504030201L)
                .putInt(0x0C0B0A09);
        return blf(objects.array(), packed);
    }

    /** These objects, in containers that each hold 40 bytes. */
    static byte[] blf(byte[] objects, boolean packed) {
        ByteBuffer file = ByteBuffer.allocate(1000 + 3 * objects.length).order(ByteOrder.LITTLE_ENDIAN);
        file.put("LOGG".getBytes(UTF_8)).putInt(144).position(144);
        for (int at = 0; at < objects.length; at += 40) {
            byte[] plain = Arrays.copyOfRange(objects, at, Math.min(at + 40, objects.length));
            byte[] stored = packed ? pack(plain, false) : plain;
            head(file, 16, 32 + stored.length, 10)
                    .putLong(packed ? 2 : 0)
                    .putLong(plain.length)
                    .put(stored)
                    .put(new byte[stored.length % 4]);
        }
        return Arrays.copyOf(file.array(), file.position());
    }

    static ByteBuffer head(ByteBuffer to, int headBytes, int bytes, int type) {
        return to.put("LOBJ".getBytes(UTF_8))
                .putShort((short) headBytes)
                .putShort((short) 1)
                .putInt(bytes)
                .putInt(type);
    }

    static byte[] pack(byte[] plain, boolean gzip) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = gzip ? new GZIPOutputStream(packed) : new DeflaterOutputStream(packed)) {
            out.write(plain);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    /** A line for each frame, each that could not be read, and each warning. */
    static List<String> read(byte[] log) throws IOException {
        List<String> lines = new ArrayList<>();
        FrameSource source = LogFormats.open("x", LogFormats.unpacked(new ByteArrayInputStream(log)), lines::add);
        LoggedFrame logged = new LoggedFrame();
        CanFrame frame = new CanFrame();
        while (true) {
            try {
                if (!source.next(logged)) {
                    return lines;
                }
                lines.add(logged.timeNs + " " + logged.bus + " " + (logged.copyTo(frame) ? frame : "other"));
            } catch (FrameSource.BadFrame e) {
                lines.add(e.getMessage());
            }
        }
    }

    /** Any bytes end in frames that can exist, or in refusals that name the file and are safe to print. */
    static void fuzz(byte[] log) {
        List<String> lines;
        try {
            lines = read(log);
        } catch (InputException e) {
            lines = List.of(e.getMessage());
        } catch (IOException e) {
            Fuzzing.check(log[0] == 0x1F, "only damaged gzip data fails so");
            return;
        }
        for (String line : lines) {
            Fuzzing.check(
                    line.startsWith("x:") ? line.equals(Text.printable(line)) : line.matches("(?s)(\\d+|-1) .*"), line);
        }
    }
}
