/** The JSON that travels over HTTP and Kafka: events in; trials, units, designs and rejections out. */
@NullMarked
package dev.stagewise.format.wire;

import org.jspecify.annotations.NullMarked;
