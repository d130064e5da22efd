/**
 * A trial's plan, as records. The readers validate a plan before they build it; the records check nothing, so a plan
 * that a journal holds always loads.
 */
@NullMarked
package dev.stagewise.protocol;

import org.jspecify.annotations.NullMarked;
