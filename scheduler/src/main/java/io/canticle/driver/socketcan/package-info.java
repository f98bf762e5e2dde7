/**
 * Linux's CAN interfaces: candleLight and other USB adapters, kernel drivers for HATs, and vcan.
 *
 * <h2>A bus that comes and goes</h2>
 *
 * <table>
 * <caption>The interface is missing or down</caption>
 * <tr><th>The interface is missing or down <th>The port
 * <tr><td>At start-up, on a critical bus <td>Does not open, and {@code vcu} exits with status 3
 * <tr><td>At start-up, with {@code critical = false} <td>Opens with a warning, and joins when the interface is up
 * <tr><td>During a run <td>Counts a device fault, and joins again when the interface is up
 * </table>
 *
 * <p>Meanwhile the state is {@code DOWN}, and frames expire. A thread of the port's own reads the interface over
 * netlink ten times a second, which makes no garbage. At the start, and whenever the settings change, {@code vcu} warns
 * of:
 *
 * <ul>
 *   <li>A bit rate that is more than 0.5 % from the configuration's. {@code vcan} has no rate to check.
 *   <li>{@code listen-only}, {@code loopback} or {@code presume-ack}.
 *   <li>A candleLight adapter that offers {@code berr-reporting} and has it off. In {@code [CAN]}, that is
 *       {@code BusErrorReporting=yes}.
 * </ul>
 *
 * <p>Error frames and netlink set the state. <b>Bus-off ends only when one of them says so</b>; the carrier is no
 * evidence, since candleLight's driver keeps it up. Rejoining is up to the interface. Give it {@code restart-ms 100} if
 * its driver takes that. candleLight's firmware for the STM32F0 rejoins by itself; if an adapter does not, take the
 * interface down and up.
 *
 * <p>Filtering is done in software, since a kernel filter would also hide the echoes.
 *
 * <h2>When a frame counts as sent</h2>
 *
 * <p>Most drivers echo a frame once it is acknowledged, and it counts as sent then. candleLight ({@code gs_usb}) echoes
 * it as soon as one of three mailboxes takes it, and reports only failure. There, a frame counts as sent after a quiet
 * time:
 *
 * <table>
 * <caption>After the echo</caption>
 * <tr><th>After the echo <th>The frame counts as
 * <tr><td>The quiet time passes: 7 ms at 1 Mbit/s, 10 ms at 500 kbit/s, 16 ms at 250 kbit/s, and 25 ms at 125 kbit/s or
 *     less. With CAN FD, as at a fifth of the rate. <td>{@code sent}, with the time of its echo. It reaches the log
 *     only now, so it can follow frames that arrived later.
 * <tr><td>A missing acknowledgement, bus-off or a lost device comes first <td>{@code send_failed}
 * <tr><td>The controller is error passive when the quiet time ends <td>{@code send_failed}
 * </table>
 *
 * <p>A run fails if frames were offered and none was sent, if none was sent after the last report of a missing
 * acknowledgement, or if the controller ends error passive or bus-off. Earlier reports draw a warning, as does ending
 * in the error warning state.
 *
 * <h2>Stale frames</h2>
 *
 * <p>The kernel's queue ignores ids and lifetimes, so only three frames at once wait there for an echo, and one while
 * the controller is error passive. While missing acknowledgements are reported, no more are handed over.
 *
 * <table>
 * <caption>Adapter</caption>
 * <tr><th>Adapter <th>Stale frames after 5 s with nobody on the bus
 * <tr><td>candleLight <td>Those handed over before the first report: 1 if frames are sent one at a time, and up to 6 of
 *     a burst
 * <tr><td>candleLight that reports only its state <td>Up to 4 if frames are sent one at a time, and up to 6 of a burst.
 *     One more for each 8 s.
 * <tr><td>One that echoes after the acknowledgement <td>Up to 3. One more for each 8 s.
 * <tr><td>Any, with {@code one-shot on} <td>None. A frame that meets an error or loses arbitration is lost.
 * </table>
 *
 * <p>If echoes stop with no error reported, one more frame is tried after 0.25 s, and the wait doubles up to 8 s. A
 * frame is counted as {@code send_failed} when it is given up. If it leaves after all, it is logged and counted once
 * more, except on candleLight.
 *
 * <h2>What cannot be known</h2>
 *
 * <p>On any interface, an acknowledgement shows that some node heard a frame, not that the intended one did. On
 * candleLight:
 *
 * <ul>
 *   <li><b>{@code sent} means that no failure was reported in time.</b> A frame may still be waiting for a busy bus. If
 *       USB delays a report past the quiet time, the frame has already counted as sent, though the run still complains.
 *   <li><b>{@code send_failed} frames may have left</b>, at once or when the outage ended, and they are not in the log.
 *       Reports name no frame, and a controller can deliver frames while it is error passive.
 *   <li>In one-shot mode, a frame that loses arbitration, or meets an error other than a missing acknowledgement,
 *       counts as sent.
 *   <li>Recent firmware reports missing acknowledgements only with {@code berr-reporting on}, which Linux 6.1 cannot
 *       ask for. Without it the only signs are error warning after 12 attempts, and error passive after 16. So the
 *       first 15 one-shot frames count as sent, and a run of 11 or fewer looks clean. Below 125 kbit/s, the first 3
 *       frames that are retried can count as sent too.
 * </ul>
 *
 * <p>Only {@code gs_usb} is treated so. With another driver that echoes early, such as the kernel's {@code slcan},
 * {@code sent} means only that the driver took the frame.
 *
 * <h2>What has been tested</h2>
 *
 * <p>{@code mvn verify -Dit.test=KernelIT} runs these on Debian's 6.1 kernel under QEMU. <b>No real adapter or HAT has
 * been used.</b>
 *
 * <table>
 * <caption>What</caption>
 * <tr><th>What <th>Against
 * <tr><td>The port contract <td>{@code vcan}, and {@code kvaser_pci} on two emulated cards
 * <tr><td>CAN FD mixed with classic frames, and the contract with it <td>{@code vcan} with an MTU of 72, {@code cangen}
 *     and {@code candump}
 * <tr><td>Outage, one-shot, bus-off, unplugging and wrong rates; the candleLight figures above, but for a burst with
 *     only states reported <td>{@code gs_usb}, over a stand-in adapter that follows the firmware's source
 * <tr><td>The rules and the network files of docs/reference/socketcan.md <td>Debian's udev and systemd-networkd 252,
 *     started by hand, with PCI addresses in place of {@code spi0.0} and {@code spi0.1}
 * </table>
 *
 * <p>The recipe has not been run on an SPI bus, or through a boot under systemd. {@code BusErrorReporting} has not been
 * run. The emulated cards never miss an acknowledgement, so the figure for such drivers is tested only in virtual time.
 * They also mishandle remote frames that ask for data, so the contract sends those only on {@code vcan}.
 */
@NullMarked
package io.canticle.driver.socketcan;

import org.jspecify.annotations.NullMarked;
