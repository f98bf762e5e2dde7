/** CAN frames, the port that every driver offers, its queues and counters, and candump logs. */
@NullMarked
package io.canticle.can;

import org.jspecify.annotations.NullMarked;
