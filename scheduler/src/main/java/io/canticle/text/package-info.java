/** Reading the files that users write, and quoting them back safely. */
@NullMarked
package io.canticle.text;

import org.jspecify.annotations.NullMarked;
