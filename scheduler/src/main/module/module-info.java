/**
 * The Canticle library. The packages {@code inspect}, {@code linux} and {@code service} are internal, and not exported.
 */
module io.canticle {
    requires transitive org.agrona;
    requires HdrHistogram;
    requires jdk.management;
    requires static jdk.jfr;
    requires static transitive com.google.errorprone.annotations;
    requires static transitive org.jspecify;
    requires static com.fazecast.jSerialComm;
    requires static com.pi4j;
    requires static com.pi4j.plugin.gpiod;
    requires static com.pi4j.plugin.linuxfs;

    exports io.canticle;
    exports io.canticle.analysis;
    exports io.canticle.board;
    exports io.canticle.can;
    exports io.canticle.dbc;
    exports io.canticle.driver.adc;
    exports io.canticle.driver.gpio;
    exports io.canticle.driver.mcp2515;
    exports io.canticle.driver.pi4j;
    exports io.canticle.driver.slcan;
    exports io.canticle.driver.socketcan;
    exports io.canticle.driver.spi;
    exports io.canticle.module;
    exports io.canticle.realtime;
    exports io.canticle.scheduler;
    exports io.canticle.sim;
    exports io.canticle.sync;
    exports io.canticle.text;
}
