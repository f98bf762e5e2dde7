/** What a run writes as it goes, and {@code vcu replay}. docs/reference/formats.md describes the format. */
@NullMarked
package io.canticle.vcu.record;

import org.jspecify.annotations.NullMarked;
