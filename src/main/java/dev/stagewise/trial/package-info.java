/** A trial's rules: which commands it accepts, how it randomises, and how it plans its next stage. */
@NullMarked
package dev.stagewise.trial;

import org.jspecify.annotations.NullMarked;
