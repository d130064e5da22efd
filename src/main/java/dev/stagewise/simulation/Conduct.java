package dev.stagewise.simulation;

import java.util.OptionalDouble;

/**
 * How a simulated trial unfolds in time.
 *
 * @param enrolmentsPerDay the rate of a Poisson process; empty if each outcome is known before the next unit enrols
 * @param outcomeDelayDays from a unit's assignment to its outcome or withdrawal
 * @param dropout the chance that a unit is withdrawn instead of giving an outcome
 * @param drift what is added to every true intercept by the last unit, in even steps from nothing at the first
 */
public record Conduct(OptionalDouble enrolmentsPerDay, double outcomeDelayDays, double dropout, double drift) {
    static final Conduct IDEAL = new Conduct(OptionalDouble.empty(), 0, 0, 0);
}
