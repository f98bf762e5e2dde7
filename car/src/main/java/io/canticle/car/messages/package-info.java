/** A DBC's messages for modules: what a configuration says of them, and their sender and receiver. */
@NullMarked
package io.canticle.car.messages;

import org.jspecify.annotations.NullMarked;
