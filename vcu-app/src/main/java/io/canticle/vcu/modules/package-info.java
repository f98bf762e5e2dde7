/** The modules of an electric race car. docs/configuration.md lists their settings, and docs/safety.md their rules. */
@NullMarked
package io.canticle.vcu.modules;

import org.jspecify.annotations.NullMarked;
