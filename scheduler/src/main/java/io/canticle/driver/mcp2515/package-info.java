/** The MCP2515 CAN controller, over any SPI device. Start at {@code Mcp2515Port}. */
@NullMarked
package io.canticle.driver.mcp2515;

import org.jspecify.annotations.NullMarked;
