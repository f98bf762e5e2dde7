/** Roll calls and instructions between boards, in frames of the lowest priority. {@code service.dbc} describes them. */
@NullMarked
package io.canticle.service;

import org.jspecify.annotations.NullMarked;
