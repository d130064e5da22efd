/** Studies: many simulated trials, run by the live service's own estimator, stage planner and rules. */
@NullMarked
package dev.stagewise.simulation;

import org.jspecify.annotations.NullMarked;
