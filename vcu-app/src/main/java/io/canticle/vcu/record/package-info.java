/**
 * What a run writes as it goes, and {@code vcu replay}. {@code Header} and {@code Format} describe a recording's bytes.
 */
@NullMarked
package io.canticle.vcu.record;

import org.jspecify.annotations.NullMarked;
