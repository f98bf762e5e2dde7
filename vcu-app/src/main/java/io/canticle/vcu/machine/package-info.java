/** The settings of the running kernel that real time needs: what they are, and how to change them. */
@NullMarked
package io.canticle.vcu.machine;

import org.jspecify.annotations.NullMarked;
