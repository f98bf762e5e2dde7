/** {@code vcu doctor}. It changes nothing. */
@NullMarked
package io.canticle.vcu.doctor;

import org.jspecify.annotations.NullMarked;
