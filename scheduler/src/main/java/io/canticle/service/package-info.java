/**
 * Roll calls and instructions between boards, in frames of the lowest priority. {@code service.dbc} describes them.
 *
 * <table>
 * <caption>Byte</caption>
 * <tr><th>Byte <th>Request, on the extended id 0x1FFFFF00 <th>Reply, on that id plus the address
 * <tr><td>0 <td>1 roll call, 2 instruction <td>The request's sequence number
 * <tr><td>1 <td>A sequence number <td>Endpoint
 * <tr><td>2 <td>Address <td>Profile
 * <tr><td>3 <td>Endpoint <td>Type; for endpoint 0, the number of frames that follow
 * <tr><td>4 <td>Profile <td>Status
 * <tr><td>5 <td>Type <td>The sync state in the low four bits. In the high four: 0 done, 1 bad request, 2 instructions
 *     are off, 3 unknown code, 4 refused.
 * <tr><td>6 <td>Status, or the instruction's code <td>A random number that is drawn at each start, low byte
 * <tr><td>7 <td>The instruction's argument <td>Its high byte
 * </table>
 *
 * <p>A filter of 255 matches anything. {@code vcu-app/examples/service.dbc} describes all these frames, but lists the
 * replies of addresses 1 to 3 only; copy one for each further address.
 *
 * <ul>
 *   <li><b>Instructions</b> are off unless {@code instructions = true}. An instruction goes to a single address, and is
 *       refused before the modules start and after a trip. A critical module cannot take any. If the same instruction
 *       frame comes again within a second, it is answered but not carried out again. There is no authentication: any
 *       node on the bus can send one.
 *   <li><b>Rate limits.</b> A board serves 20 requests a second at most. Four can wait, and more are dropped. Its first
 *       reply waits a random time of up to 30 ms, and the others follow 2 to 4 ms apart.
 *   <li><b>Two boards with one address</b> are told apart by their random numbers, and {@code vcu nodes} then gives
 *       status 3. They reply on one id, so they can collide on the bus and cause error frames. The random waits make
 *       that rare, but do not rule it out.
 * </ul>
 */
@Internal
@NullMarked
package io.canticle.service;

import io.canticle.Internal;
import org.jspecify.annotations.NullMarked;
