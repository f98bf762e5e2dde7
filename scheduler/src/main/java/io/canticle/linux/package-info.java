/**
 * Every native call, and nothing else. Public only for the library's other packages: this is not an API.
 *
 * <p>Calls for set-up return a negative errno on failure. Constants are those of 64-bit Linux on x86 and ARM.
 */
@Internal
@NullMarked
package io.canticle.linux;

import io.canticle.Internal;
import org.jspecify.annotations.NullMarked;
