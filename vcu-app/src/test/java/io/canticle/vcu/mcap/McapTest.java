package io.canticle.vcu.mcap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class McapTest {
    private static final Topic A = new Topic("/a", "A", "{\"type\":\"object\"}");
    private static final Topic B = new Topic("/b", "B", "{}");

    @TempDir
    Path folder;

    private final List<String> read = new ArrayList<>();
    private byte[] atCheckpoint = {};

    /** Two chunks, with a checkpoint between them. */
    private byte[] write() throws IOException {
        Path file = folder.resolve("a.mcap");
        try (McapWriter writer = new McapWriter(file)) {
            writer.write(A, 5, "first");
            writer.checkpoint();
            atCheckpoint = Files.readAllBytes(file);
            writer.write(B, 3, "second");
            writer.write(A, 7, "third");
        }
        return Files.readAllBytes(file);
    }

    private McapReader read(byte[] bytes) throws IOException {
        read.clear();
        McapReader reader = new McapReader("a.mcap", new ByteArrayInputStream(bytes));
        for (McapReader.Message message = reader.next(); message != null; message = reader.next()) {
            assertThat(message.topic()).isIn(A, B);
            read.add(message.topic().name() + " " + message.timeNs() + " " + message.text());
        }
        return reader;
    }

    private static byte[] replace(byte[] bytes, String old, String text) {
        return new String(bytes, ISO_8859_1).replace(old, text).getBytes(ISO_8859_1);
    }

    @Test
    void messagesComeBackWithTheirTopicsAndTimes() throws IOException {
        assertThat(read(write()).isWhole()).isTrue();
        assertThat(read).containsExactly("/a 5 first", "/b 3 second", "/a 7 third");
    }

    @Test
    void aCheckpointLeavesAWholeFile() throws IOException {
        write();
        assertThat(read(atCheckpoint).isWhole()).isTrue();
        assertThat(read).containsExactly("/a 5 first");
    }

    @Test
    void aDamagedChunkCostsOnlyItsOwnMessages() throws IOException {
        McapReader reader = read(replace(write(), "first", "fir5t"));
        assertThat(read).containsExactly("/b 3 second", "/a 7 third");
        assertThat(reader.isIndexed()).isTrue();
        assertThat(reader.isWhole()).isFalse();
    }

    @Test
    void aFileThatIsCutAnywhereIsReadAsFarAsItGoes() throws IOException {
        byte[] whole = write();
        for (int length = Long.BYTES; length < whole.length; length++) {
            assertThat(read(Arrays.copyOf(whole, length)).isWhole())
                    .as("cut at %d", length)
                    .isFalse();
            assertThat(read)
                    .isEqualTo(
                            List.of("/a 5 first", "/b 3 second", "/a 7 third").subList(0, read.size()));
        }
        assertThat(read).hasSize(3);
    }

    @Test
    void otherFilesAreRefused() throws IOException {
        byte[] foreign = replace(write(), "canticle", "somebody");
        assertThatThrownBy(() -> read(foreign)).hasMessageContaining("another program wrote");
        assertThatThrownBy(() -> read(new byte[20])).hasMessageContaining("not an MCAP file");
    }
}
