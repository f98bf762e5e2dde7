/** Self-contained pages for {@code --html}: no script, and nothing fetched. */
@NullMarked
package io.canticle.vcu.html;

import org.jspecify.annotations.NullMarked;
