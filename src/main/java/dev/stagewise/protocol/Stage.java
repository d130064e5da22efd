package dev.stagewise.protocol;

/** A number of units, and the rule that shares them among the arms. */
public record Stage(int units, Rule rule) {}
