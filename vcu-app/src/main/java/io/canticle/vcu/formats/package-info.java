/**
 * Other programs' logs, each read as a stream of frames.
 *
 * <table>
 * <caption>Format</caption>
 * <tr><th>Format <th>What is read <th>Buses
 * <tr><td>candump <td>The log form, {@code (1.5) can0 123#AABB}, and the screen form, {@code can0 123 [2] AA BB}, with
 *     any of its options for times, colours and bytes. {@code -td} and {@code -tz} print alike: if the first 100 times
 *     have more falls than new highs, or never rise, they are read as the gaps of {@code -td}, with a warning. An id of
 *     up to 3 digits is standard, and a longer one extended; 4 to 7 digits for an id up to 7FF could be either, and are
 *     refused. <td>As named
 * <tr><td>Vector ASC <td>Hexadecimal or decimal, with absolute or relative times, and the id before or after the
 *     direction; also CAN FD as SavvyCAN exports it, {@code Rx d 12} and 12 bytes <td>Channel 1 is {@code can0}, unless
 *     a comment says {@code // channel 1 is NAME}. A name that another channel's frames have had by default stays
 *     theirs, with a warning.
 * <tr><td>Vector BLF <td>Plain and zlib containers, with padding after any object. A gap of 32 bytes or more could have
 *     been a frame: it draws a warning if it is zeros, and otherwise an error. Damage to a container or to an object's
 *     size ends the file. <td>Channel 1 is {@code can0}
 * <tr><td>PEAK TRC <td>Versions 1.0 to 1.3, 2.0 and 2.1 <td>Bus 1 is {@code can0}
 * <tr><td>SavvyCAN's CSV (GVRET) <td>See below <td>Bus 0 is {@code can0}
 * <tr><td>python-can's CSV <td>Its seven columns <td>{@code can0}, unless a column names the bus
 * </table>
 *
 * <p>Dates name no zone, and are read as UTC; one that is not in English or German draws a warning. Error frames and
 * CAN XL are counted. Other events, such as statistics and LIN frames, are passed over.
 *
 * <p>Two channels never get one name. In ASC, BLF and TRC, some programs count from 0, so channel 0 is {@code can0}
 * too. If the name of channel N is taken by its first frame, it becomes {@code canN}, or else {@code channelN}, with a
 * warning. So channels that first appear as 0, 1, 2 are {@code can0}, {@code can1}, {@code can2}, and as 1, 0 they are
 * {@code can0} and {@code channel0}.
 *
 * <p>An id above FFF that is not marked as extended is read as extended, with a warning. One from 800 to FFF is
 * refused.
 *
 * <h2>Logs in CSV</h2>
 *
 * <p>Both kinds may have any separator, quotes, a title, and columns in any order, but a row is one line. Flags are 1
 * and 0, or true and false, also as spreadsheets translate them in western Europe. Neither kind marks CAN FD, so a
 * frame of over 8 bytes is taken for that, with the rate switch.
 *
 * <p>Columns such as {@code Bus}, {@code Bus #}, {@code Channel}, {@code Interface} or {@code Port} name the bus, and
 * rows that differ in any of them are on different buses. {@code 1} and {@code can1} are {@code can1}, if that is free.
 * Any other gets the lowest free number, with a warning.
 *
 * <p>A spreadsheet changes cells that look like numbers, so use the logger's own file if you have it.
 *
 * <table>
 * <caption>Saved as</caption>
 * <tr><th>Saved as <th>Read as
 * <tr><td>Ids and bytes without leading zeros <td>They were
 * <tr><td>The standard id {@code 1.00E+05} <td>1E5, with a warning
 * <tr><td>{@code 0.00E+00}, an extended id in that form, or the standard id {@code 100000} <td>An error, since several
 *     ids give that number
 * <tr><td>The time {@code 1.70001E+15} <td>That time, with a warning that it is rounded
 * <tr><td>The time {@code "1,500"} in a file with commas <td>An error
 * <tr><td>The time {@code 998.000} <td>Whole if a time such as {@code 1.000.000} is above it, or in SavvyCAN's first
 *     100 rows, and otherwise decimal. A mark that then changes its meaning is an error.
 * </table>
 *
 * <h2>SavvyCAN</h2>
 *
 * <pre>
 * Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8
 * 1000000,000000AD,false,Rx,0,3,0A,FF,05,00,00,00,00,00,
 * </pre>
 *
 * <p>{@code Dir} and {@code Bus} may be missing, {@code LEN} may be {@code DLC}, bytes may count from {@code D0}, and
 * rows as SavvyCAN writes them need no header. Bytes past {@code LEN} are ignored if they fill the row to 8, or to the
 * header's last. Any other count is an error, since a cell is missing or rows are joined. SavvyCAN saves only 8 bytes
 * of a longer frame, which makes that row an error. It does not mark remote or error frames, so they are read as data.
 *
 * <p>A last byte that is cut to one digit is found only if ids or bytes so far have leading zeros. A shifted row whose
 * count of bytes happens to fit is not found.
 *
 * <p>Times are microseconds. For another unit, name the column {@code Time Stamp (ms)}, or with {@code s}, {@code us}
 * or {@code ns}. Each of these draws a warning:
 *
 * <table>
 * <caption>Times</caption>
 * <tr><th>Times <th>Read as
 * <tr><td>Negative, as SavvyCAN may save with its system clock, or too large to be dates <td>Counted from the log's
 *     start
 * <tr><td>Backwards <td>Written. A row that is before the start or out of range gets the time of the row before.
 * <tr><td>All the same <td>Written
 * <tr><td>With no unit, and a fraction in the first 100 rows <td>Seconds. A first fraction further down is an error.
 * <tr><td>With no unit, and faster than 1 Mbit/s allows, or like Unix time in milliseconds <td>Microseconds, though
 *     they may be milliseconds or a count
 * </table>
 *
 * <p><b>Milliseconds on a bus of under about 10 frames a second look like microseconds</b>, and draw no warning.
 */
@NullMarked
package io.canticle.vcu.formats;

import org.jspecify.annotations.NullMarked;
