package dev.stagewise.model;

import static dev.stagewise.model.Models.cube;
import static dev.stagewise.model.Models.doses;
import static dev.stagewise.model.Models.labels;
import static dev.stagewise.model.Models.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArmsTest {
    @Test
    void aGridsLastFactorChangesFastestAndItsNamesLeadBackToTheArms() {
        Arms arms = Arms.grid(new TreeMap<>(Map.of("diet", labels("oats, milk", "oats"), "dose", numbers(0.3, 80))));

        assertThat(IntStream.range(0, 4).mapToObj(arms::name))
                .containsExactly(
                        "diet=oats, milk,dose=0.3",
                        "diet=oats, milk,dose=80",
                        "diet=oats,dose=0.3",
                        "diet=oats,dose=80");
        assertThat(IntStream.range(0, 4).map(arm -> arms.indexOf(arms.name(arm))))
                .containsExactly(0, 1, 2, 3);
        assertThat(arms.indexOf("diet=oats")).isEqualTo(-1);
    }

    @Test
    void armsThatAreAmbiguousIncompleteOrTooManyAreRefused() {
        Map<String, Level> at = Map.of("dose", new Level.Numeric(1));

        assertThatThrownBy(() -> Arms.listed(List.of("a", "a"), List.of(at, at)))
                .hasMessageContaining("two arms are named \"a\"");
        assertThatThrownBy(() -> Arms.listed(List.of("a", "b"), List.of(at, Map.of())))
                .hasMessageContaining("arm \"b\" has no level for \"dose\"");
        assertThatThrownBy(() -> doses(0.0, -0.0)).hasMessageContaining("has the level 0 twice");
        assertThatThrownBy(() -> cube("abcdefghijklmnopqrst", 0, 1, 2, 3))
                .hasMessageContaining("1,099,511,627,776 arms");
    }
}
