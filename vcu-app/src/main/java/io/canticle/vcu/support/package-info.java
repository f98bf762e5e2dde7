/** What every command uses: the terminal, output files and exit statuses. */
@NullMarked
package io.canticle.vcu.support;

import org.jspecify.annotations.NullMarked;
