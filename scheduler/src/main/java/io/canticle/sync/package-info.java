/**
 * One time base across boards, over the CAN bus that they share, with AUTOSAR's CanTSyn frames. Start at {@code
 * TimeSync}.
 */
@NullMarked
package io.canticle.sync;

import org.jspecify.annotations.NullMarked;
