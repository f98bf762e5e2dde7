package io.canticle.vcu.mcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.zip.CRC32;

/**
 * Writes an indexed MCAP file of JSON messages, with no compression.
 *
 * <p>Each chunk leaves a complete file, with its index, and the next chunk overwrites that
 * index. So a file whose writer was killed opens like any other.
 *
 * <p>It is our own because MCAP has no Java library.
 */
public final class McapWriter implements Closeable {
    private static final int CHUNK_BYTES = 256 << 10;
    /** A larger index of chunks is not written again each time. Until it is closed, the file then reads as a stream. */
    private static final int MAX_REPEATED_INDEX_BYTES = 256 << 10;

    private static final int MAX_CHANNELS = 0xFFFF;

    private static final class Channel {
        final int id;
        final Bytes index = new Bytes();
        long messages;

        Channel(int id) {
            this.id = id;
        }
    }

    private final FileChannel file;
    private final IdentityHashMap<Topic, Channel> byTopic = new IdentityHashMap<>();
    private final List<Channel> channels = new ArrayList<>();
    private final Bytes schemaRecords = new Bytes();
    private final Bytes channelRecords = new Bytes();
    private final Bytes chunkIndexes = new Bytes();
    private final Bytes chunk = new Bytes();
    /** Records of the data section that are yet to be written. */
    private final Bytes pending = new Bytes();

    private final CRC32 dataCrc = new CRC32();
    private long dataBytes;
    private long chunks;
    private long chunkFirstNs = Long.MAX_VALUE;
    private long chunkLastNs;
    private long firstNs = Long.MAX_VALUE;
    private long lastNs;

    public McapWriter(Path path) throws IOException {
        file = FileChannel.open(
                path, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING);
        pending.u64(Opcodes.MAGIC)
                .begin(Opcodes.HEADER)
                .text("")
                .text("canticle")
                .end();
    }

    /** Each topic is one object. The messages of different topics need not be in order of time. */
    public void write(Topic topic, long timeNs, CharSequence json) throws IOException {
        write(topic, timeNs, ByteBuffer.wrap(json.toString().getBytes(UTF_8)));
    }

    public void write(Topic topic, long timeNs, ByteBuffer json) throws IOException {
        Channel channel = byTopic.get(topic);
        if (channel == null) {
            channel = add(topic);
        }
        channel.index.u64(timeNs).u64(chunk.size());
        chunk.begin(Opcodes.MESSAGE).u16(channel.id).u32(++channel.messages);
        chunk.u64(timeNs).u64(timeNs).add(json).end();
        chunkFirstNs = Math.min(chunkFirstNs, timeNs);
        chunkLastNs = Math.max(chunkLastNs, timeNs);
        // The schemas are written again after each chunk, so a chunk should outweigh them.
        if (chunk.size() >= Math.max(CHUNK_BYTES, 2 * schemaBytes())) {
            flush();
        }
    }

    private Channel add(Topic topic) throws IOException {
        if (channels.size() == MAX_CHANNELS) {
            throw new IOException("an MCAP file holds 65,535 topics at most");
        }
        Channel channel = new Channel(channels.size() + 1);
        channels.add(channel);
        byTopic.put(topic, channel);
        for (Bytes to : List.of(pending, schemaRecords)) {
            to.begin(Opcodes.SCHEMA).u16(channel.id).text(topic.schemaName());
            to.text("jsonschema").text(topic.schema()).end();
        }
        for (Bytes to : List.of(pending, channelRecords)) {
            to.begin(Opcodes.CHANNEL).u16(channel.id).u16(channel.id).text(topic.name());
            to.text("json").u32(0).end();
        }
        return channel;
    }

    /** About what the file would hold if it were closed now. */
    public long size() {
        return dataBytes + pending.size() + 2L * chunk.size() + indexBytes();
    }

    /** What describes the topics. A file holds that twice. */
    public int schemaBytes() {
        return schemaRecords.size() + channelRecords.size();
    }

    private int indexBytes() {
        return schemaBytes() + chunkIndexes.size();
    }

    private void flush() throws IOException {
        flush(chunkIndexes.size() <= MAX_REPEATED_INDEX_BYTES);
    }

    /** The new data and the index that follows it go in one write, so that no moment lies between the two. */
    private void flush(boolean withIndex) throws IOException {
        if (chunk.size() > 0) {
            addChunk();
        }
        long at = dataBytes;
        dataCrc.update(pending.view());
        dataBytes += pending.size();
        if (withIndex) {
            pending.add(summary().view());
        }
        writeAt(at, pending.view());
        file.truncate(at + pending.size());
        pending.clear();
    }

    private void addChunk() {
        long chunkAt = dataBytes + pending.size();
        pending.begin(Opcodes.CHUNK).u64(chunkFirstNs).u64(chunkLastNs).u64(chunk.size());
        pending.u32(chunk.crcFrom(0))
                .text("")
                .u64(chunk.size())
                .add(chunk.view())
                .end();
        long indexesAt = dataBytes + pending.size();
        Bytes offsets = new Bytes();
        for (Channel channel : channels) {
            if (channel.index.size() > 0) {
                offsets.u16(channel.id).u64(dataBytes + pending.size());
                pending.begin(Opcodes.MESSAGE_INDEX).u16(channel.id).u32(channel.index.size());
                pending.add(channel.index.view()).end();
                channel.index.clear();
            }
        }
        chunkIndexes.begin(Opcodes.CHUNK_INDEX).u64(chunkFirstNs).u64(chunkLastNs);
        chunkIndexes.u64(chunkAt).u64(indexesAt - chunkAt).u32(offsets.size()).add(offsets.view());
        chunkIndexes.u64(dataBytes + pending.size() - indexesAt).text("");
        chunkIndexes.u64(chunk.size()).u64(chunk.size()).end();
        chunks++;
        firstNs = Math.min(firstNs, chunkFirstNs);
        lastNs = Math.max(lastNs, chunkLastNs);
        chunkFirstNs = Long.MAX_VALUE;
        chunkLastNs = 0;
        chunk.clear();
    }

    /** Puts all messages so far on the disk, so that they survive a loss of power. */
    public void checkpoint() throws IOException {
        flush();
        file.force(false);
    }

    private Bytes summary() {
        Bytes out = new Bytes().begin(Opcodes.DATA_END).u32(dataCrc.getValue()).end();
        int summaryAt = out.size();
        Bytes offsets = new Bytes();
        for (Bytes group : List.of(schemaRecords, channelRecords, statistics(), chunkIndexes)) {
            if (group.size() > 0) {
                offsets.begin(Opcodes.SUMMARY_OFFSET).u8(group.view().get(0));
                offsets.u64(dataBytes + out.size()).u64(group.size()).end();
                out.add(group.view());
            }
        }
        long offsetsAt = dataBytes + out.size();
        out.add(offsets.view())
                .u8(Opcodes.FOOTER)
                .u64(20)
                .u64(dataBytes + summaryAt)
                .u64(offsetsAt);
        return out.u32(out.crcFrom(summaryAt)).u64(Opcodes.MAGIC);
    }

    private Bytes statistics() {
        Bytes out = new Bytes().begin(Opcodes.STATISTICS);
        out.u64(channels.stream().mapToLong(channel -> channel.messages).sum());
        out.u16(channels.size()).u32(channels.size()).u32(0).u32(0).u32(chunks);
        out.u64(Math.min(firstNs, lastNs)).u64(lastNs).u32(10L * channels.size());
        channels.forEach(channel -> out.u16(channel.id).u64(channel.messages));
        return out.end();
    }

    private void writeAt(long position, ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            file.write(bytes, position + bytes.position());
        }
    }

    @Override
    public void close() throws IOException {
        try (file) {
            flush(true);
            file.force(false);
        }
    }
}
