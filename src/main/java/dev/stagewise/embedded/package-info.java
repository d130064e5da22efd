/** Starts and stops a real PostgreSQL and a real Kafka broker, both durable, in a data folder. */
@NullMarked
package dev.stagewise.embedded;

import org.jspecify.annotations.NullMarked;
