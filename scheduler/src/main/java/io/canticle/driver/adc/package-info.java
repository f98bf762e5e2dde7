/** Analog inputs. */
@NullMarked
package io.canticle.driver.adc;

import org.jspecify.annotations.NullMarked;
