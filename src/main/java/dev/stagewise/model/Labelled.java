package dev.stagewise.model;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** An enum that files, messages and the database name in words. Its constants' names are part of those formats. */
public interface Labelled {
    String name();

    /** {@code BETWEEN_STAGES} is {@code between-stages}. */
    default String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    static <T extends Labelled> Optional<T> find(T[] options, String label) {
        return Arrays.stream(options)
                .filter(option -> option.label().equals(label))
                .findAny();
    }
}
