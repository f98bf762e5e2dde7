package io.canticle.car.messages;

import java.time.Duration;
import java.util.Map;

/** A message that a module receives, with the values that it makes of it, by their full names. */
public record IncomingMessage(DbcReceiver.Layout layout, Duration period, Map<String, ScaledSignal> values) {}
