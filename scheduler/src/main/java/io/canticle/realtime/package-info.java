/** The pinned thread: how it is set up, how it waits, and who speaks for it. */
@NullMarked
package io.canticle.realtime;

import org.jspecify.annotations.NullMarked;
