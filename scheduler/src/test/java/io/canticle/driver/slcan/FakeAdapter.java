package io.canticle.driver.slcan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.agrona.concurrent.SystemNanoClock;

/** An adapter on loopback that behaves as one family of firmware does. It takes one connection after another. */
final class FakeAdapter implements AutoCloseable {
    final List<String> heard = new CopyOnWriteArrayList<>();
    volatile String status = "F00\r";
    volatile String frameAnswer = "z\r";
    volatile boolean mute;

    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private volatile Socket socket;

    FakeAdapter(boolean lawicel) throws IOException {
        mute = !lawicel;
        Thread.ofPlatform().daemon().start(() -> {
            while (!listener.isClosed()) {
                try (Socket accepted = listener.accept()) {
                    socket = accepted;
                    serve(accepted.getInputStream());
                } catch (IOException unplugged) {
                    socket = null;
                }
            }
        });
    }

    private void serve(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        boolean open = false;
        for (int c = in.read(); c >= 0; c = in.read()) {
            if (c != '\r') {
                line.append((char) c);
                continue;
            }
            String command = line.toString();
            line.setLength(0);
            String answer = command.equals("F")
                    ? status
                    : command.matches("[tTrR].*") ? frameAnswer : command.equals("C") && !open ? "\007" : "\r";
            open = command.matches("[OL]") || (open && !command.equals("C"));
            if (!command.matches("F?")) {
                heard.add(command);
            }
            if (!mute) {
                say(answer);
            }
        }
    }

    synchronized void say(String text) throws IOException {
        socket.setTcpNoDelay(true);
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    void unplug() throws IOException {
        socket.close();
    }

    SlcanPort open(SlcanSettings settings) {
        return settings.openTcp("127.0.0.1", listener.getLocalPort(), SystemNanoClock.INSTANCE);
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
