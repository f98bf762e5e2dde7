/** JMH benchmarks, and the program that runs them in interleaved rounds. */
@NullMarked
package io.canticle.benchmarks;

import org.jspecify.annotations.NullMarked;
