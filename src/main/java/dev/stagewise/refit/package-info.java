/** The worker that fits and designs when a trial asks, away from the consumer and the trial's lock. */
@NullMarked
package dev.stagewise.refit;

import org.jspecify.annotations.NullMarked;
