package dev.stagewise.protocol;

import java.util.OptionalDouble;

/**
 * What happens between stages.
 *
 * @param when the share of a full stage's units that must be settled before the refit; empty if a person decides
 * @param approval whether a new design waits for a statistician
 */
public record Refit(OptionalDouble when, Meanwhile meanwhile, boolean approval) {}
