/** The tick grid, the task tables and their timing statistics. No I/O and no threads. */
@NullMarked
package io.canticle.scheduler;

import org.jspecify.annotations.NullMarked;
