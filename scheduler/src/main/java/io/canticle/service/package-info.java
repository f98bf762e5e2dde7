/** Roll calls and instructions between boards, in frames of the lowest priority. {@code service.dbc} describes them. */
@Internal
@NullMarked
package io.canticle.service;

import io.canticle.Internal;
import org.jspecify.annotations.NullMarked;
