/** The fault search: random drives with faults, under the safety monitor. */
@NullMarked
package io.canticle.car.search;

import org.jspecify.annotations.NullMarked;
