package io.canticle.driver.slcan;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.Locale;

/** SLCAN over TCP. */
record TcpConnector(String host, int port) implements Link.Connector {
    private static final int CONNECT_MS = 2000;

    /** Small, so that a peer that has stopped reading is noticed before many frames have gone stale in the kernel. */
    private static final int SEND_BUFFER_BYTES = 4096;

    @Override
    public Link connect() throws IOException {
        Socket socket = new Socket();
        try {
            socket.setTcpNoDelay(true);
            socket.setKeepAlive(true);
            socket.setSendBufferSize(SEND_BUFFER_BYTES);
            socket.connect(new InetSocketAddress(host, port), CONNECT_MS);
            socket.setSoTimeout(100);
            return new TcpLink(socket, socket.getInputStream(), socket.getOutputStream());
        } catch (IOException e) {
            socket.close();
            String reason = e instanceof UnknownHostException
                    ? "unknown host"
                    : String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT);
            throw new IOException(reason + "; check the address, and that the server is running", e);
        }
    }

    @Override
    public String name() {
        return "slcan://" + host + ":" + port;
    }

    private record TcpLink(Socket socket, InputStream in, OutputStream out) implements Link {
        @Override
        public int read(byte[] into) throws IOException {
            try {
                int size = in.read(into);
                if (size < 0) {
                    throw new EOFException("the other end closed the connection");
                }
                return size;
            } catch (SocketTimeoutException quiet) {
                return 0;
            }
        }

        @Override
        public void write(byte[] bytes, int size) throws IOException {
            out.write(bytes, 0, size);
        }

        @Override
        public void close() {
            try {
                socket.close();
            } catch (IOException e) {
                // It is closed all the same.
            }
        }
    }
}
