/** Linux's CAN interfaces: candleLight and other USB adapters, kernel drivers for HATs, and vcan. */
@NullMarked
package io.canticle.driver.socketcan;

import org.jspecify.annotations.NullMarked;
