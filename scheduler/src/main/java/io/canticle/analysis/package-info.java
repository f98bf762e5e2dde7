/** What can be known about a schedule before it runs. */
@NullMarked
package io.canticle.analysis;

import org.jspecify.annotations.NullMarked;
