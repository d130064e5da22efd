package dev.stagewise.format.study;

import static dev.stagewise.simulation.Studies.SMALL;
import static dev.stagewise.simulation.Studies.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.stagewise.model.BadInputException;
import dev.stagewise.simulation.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StudyReaderTest {
    private static final String PROTOCOL = SMALL.substring(0, SMALL.indexOf("truth:"));

    @Test
    void aStudyNeedsOnlyAProtocolAndATruth() {
        Study study = read(SMALL);

        assertThat(study.scenarios()).extracting(Study.Scenario::name).containsExactly("truth");
        assertThat(study.designs()).extracting(Study.Variant::name).containsExactly("protocol");
        assertThat(study.replicates()).isEqualTo(1000);
        assertThat(study.seed()).isEqualTo(1);
    }

    @Test
    void everyProblemIsReportedWithItsLine() {
        String study = PROTOCOL + """
                truth:
                  short: [1, 2]
                  crossed: [-0.5, 0.6, 0.8, 0]
                replicate: 10
                designs:
                  - {name: plain}
                  - {name: asked, refit: {when: manual, approval: true}}
                  - {name: typo, stage: []}
                conduct: {dropout: 15}
                """;

        assertThat(catchThrowableOfType(BadInputException.class, () -> read(study))
                        .problems())
                .satisfiesExactlyInAnyOrder(
                        problem -> assertThat(problem)
                                .contains("line 8, truth.short", "2 values", "(intercept)[1], dose[1]"),
                        problem -> assertThat(problem)
                                .contains("line 9, truth.crossed", "outside the design space", "dose=3"),
                        problem -> assertThat(problem).contains("line 10", "Did you mean \"replicates\""),
                        problem -> assertThat(problem).contains("line 13", "nobody can ask for a refit"),
                        problem -> assertThat(problem).contains("line 13", "nobody can approve"),
                        problem -> assertThat(problem).contains("line 14", "Did you mean \"stages\""),
                        problem -> assertThat(problem).contains("line 15, conduct.dropout", "from 0 to 1"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            replicates: 100001                      | limit of 100,000
            replicates: 0                           | a whole number from 1
            designs: []                             | the list is empty
            designs: [{name: a}, {name: a}]         | two designs are named "a"
            designs: [{units: 100}]                 | designs[1].name: this is missing
            designs: [two-stage]                    | expected keys and values
            conduct: {outcomeDelayDays: 30}         | means nothing without "enrolmentsPerDay"
            conduct: {enrolmentsPerDay: 0}          | a number from 0.001
            designs: [{name: a, assumed: [1, 0, 0, 0], stages: [{allocation: optimal}]}] | outside the design space
            designs: [{name: a, model: {link: cumulative, common: dose}}] | 4 values, but the model has 3
            designs: [{name: a, factors: {dose: {from: 0, to: 0.7, step: 0.000001}}}] | above the limit of 2,000,000
            """)
    void aStudyThatCannotRunIsRefused(String line, String cause) {
        assertThatThrownBy(() -> read(SMALL + line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aStudySentToTheServiceCannotNameAFile() {
        assertThatThrownBy(() -> read("protocol: simulations/trauma.yaml\ntruth: [1]"))
                .hasMessageContaining("only the command line");
    }
}
