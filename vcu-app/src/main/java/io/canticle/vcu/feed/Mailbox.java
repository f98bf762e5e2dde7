package io.canticle.vcu.feed;

import io.canticle.car.board.Tuner;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.LinkOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Sends requests to a running car, one at a time. The answers come back in the feed, so another thread must follow
 * that, and pass them to {@link #onAnswer}.
 */
public final class Mailbox {
    /** Longer than the longest tick. */
    private static final long PATIENCE_MS = 3000;

    private static final long RETRY_MS = 5;

    private final FeedReader car;
    private final BlockingQueue<Tuner.Answer> answers = new ArrayBlockingQueue<>(1);
    private volatile long awaited;

    public Mailbox(FeedReader car) {
        this.car = car;
    }

    public void onAnswer(long request, Tuner.Answer answer) {
        if (request == awaited) {
            answers.offer(answer);
        }
    }

    /**
     * The kind is one of {@link FeedRequest}'s. Empty if no answer came in time; the request may have been carried out.
     */
    public synchronized Optional<Tuner.Answer> send(int kind, int index, double... numbers) {
        FeedRequest request = FeedRequest.of(kind, index, numbers);
        request.number = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
        request.encode();
        awaited = request.number;
        answers.clear();
        try (FileChannel file = FileChannel.open(car.mailbox(), StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
            return exchange(file, request);
        } catch (IOException carHasEnded) {
            return Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }

    /** The lock keeps other senders out, and ends with the channel or the process. The car never takes it. */
    private Optional<Tuner.Answer> exchange(FileChannel file, FeedRequest request)
            throws IOException, InterruptedException {
        FileLock lock = file.tryLock();
        for (long waitedMs = 0; lock == null && waitedMs < PATIENCE_MS; waitedMs += RETRY_MS) {
            Thread.sleep(RETRY_MS);
            lock = file.tryLock();
        }
        if (lock == null) {
            return Optional.empty();
        }
        file.write(ByteBuffer.wrap(request.bytes()), 0);
        Tuner.Answer answer = answers.poll(PATIENCE_MS, TimeUnit.MILLISECONDS);
        // So that a car that was frozen does not carry it out long after.
        file.write(ByteBuffer.allocate(FeedRequest.BYTES), 0);
        return Optional.ofNullable(answer);
    }
}
