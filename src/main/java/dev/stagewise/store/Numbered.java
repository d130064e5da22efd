package dev.stagewise.store;

/** An item of a list, with the number that a later page starts after. */
public record Numbered<T>(long number, T value) {}
