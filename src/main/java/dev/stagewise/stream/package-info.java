/** Kafka: the consumer of events, the relay of the outbox, and a client that plays a trial's sites. */
@NullMarked
package dev.stagewise.stream;

import org.jspecify.annotations.NullMarked;
