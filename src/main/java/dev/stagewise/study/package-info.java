/** The worker that runs the studies that were sent to the service. */
@NullMarked
package dev.stagewise.study;

import org.jspecify.annotations.NullMarked;
