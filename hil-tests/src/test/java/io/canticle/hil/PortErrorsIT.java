package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PortErrorsIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --port spidev:absent --crystal 8MHz | 3 | cannot open absent: no such device; enable SPI
            --port slcan:absent | 3 | cannot open slcan:absent: no such device; check that the adapter
            --port slcan:out.log | 3 | cannot open slcan:out.log:
            --port socketcan:canticle-none | 3 | cannot open SocketCAN interface canticle-none:
            --port spidev:absent | 2 | --crystal is missing
            --port spidev:absent --crystal 8MHz --bitrate 1M | 2 | a bit would have 4 time quanta
            --port slcan:absent --bitrate 200k | 2 | SLCAN has no setting for 200000 bit/s
            --port slcan:absent --virtual-time | 2 | --virtual-time needs the simulator alone
            --port can0 | 2 | "can0" is not a port; give sim, spidev:
            """)
    void aPortThatCannotOpenSaysWhichAndWhatToCheck(String options, int status, String message) throws Exception {
        Path log = Files.writeString(folder.resolve("out.log"), "precious");
        Stream<Object> fixed = Stream.of("run", "--dbc", Program.EXAMPLE, "--log", log);
        try (Program vcu = Program.vcu(
                folder, Stream.concat(fixed, Stream.of(options.split(" ", -1))).toArray())) {
            assertThat(vcu.finish(status).err()).contains(message);
            assertThat(vcu.err().lines()).allMatch(line -> line.startsWith("vcu: "));
        }
        assertThat(log).hasContent("precious");
    }

    @Test
    void aTcpPortWithNobodyBehindItIsNamed() throws Exception {
        try (Socket reserved = new Socket()) {
            reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            String port = "slcan://127.0.0.1:" + reserved.getLocalPort();
            try (Program vcu = Program.vcu(folder, "run", "--dbc", Program.EXAMPLE, "--port", port)) {
                assertThat(vcu.finish(3).err()).contains("cannot open " + port + ": connection refused; check");
            }
        }
    }
}
