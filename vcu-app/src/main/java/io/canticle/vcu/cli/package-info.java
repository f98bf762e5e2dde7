/** The command line: arguments in, exit status out. No class of the program is an API. */
@NullMarked
package io.canticle.vcu.cli;

import org.jspecify.annotations.NullMarked;
