/** A whole board in a few lines: {@link io.canticle.board.CanBoard}. */
@NullMarked
package io.canticle.board;

import org.jspecify.annotations.NullMarked;
