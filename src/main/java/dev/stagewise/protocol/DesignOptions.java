package dev.stagewise.protocol;

import dev.stagewise.design.Criterion;
import dev.stagewise.design.Prior;

/**
 * What "optimal" means in a trial.
 *
 * @param minShare the share of the units that every arm in the design space gets at least
 * @param countEarlierUnits whether to maximise the information of the whole trial, or of the new units alone
 */
public record DesignOptions(Criterion criterion, Prior prior, double minShare, boolean countEarlierUnits) {}
