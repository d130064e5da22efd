package dev.stagewise.model;

import java.math.BigDecimal;

/** The value of a factor at an arm. */
public sealed interface Level {
    /** The level as it stands in an arm's name: {@code 80}, {@code 0.3}, {@code warm}. */
    String text();

    /** A quantity, such as a dose. */
    record Numeric(double value) implements Level {
        public Numeric {
            if (!Double.isFinite(value)) {
                throw new BadInputException("a level must be a finite number, not " + value);
            }
            value += 0.0; // -0.0 and 0.0 are one level
        }

        @Override
        public String text() {
            BigDecimal decimal = BigDecimal.valueOf(value).stripTrailingZeros();
            return Math.abs(decimal.scale()) > 30 ? decimal.toString() : decimal.toPlainString();
        }
    }

    /** A label, such as {@code warm}. */
    record Text(String value) implements Level {
        @Override
        public String text() {
            return value;
        }
    }
}
