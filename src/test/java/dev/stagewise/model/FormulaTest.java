package dev.stagewise.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1                        | 1
            1+dose+I( dose ^ 2 )     | dose + dose^2
            a*b*c                    | a + b + c + a:b + a:c + b:c + a:b:c
            a + a*b + b:a            | a + b + a:b
            log(dose)^2:sqrt(x)      | log(dose)^2:sqrt(x)
            dose^-0.5 + 1            | dose^-0.5
            body weight + âge        | body weight + âge
            `dose (mg)`^2 + `1`      | `dose (mg)`^2 + `1`
            ` a` + 1st dose + log    | ` a` + 1st dose + log
            """)
    void aFormulaIsWrittenInOneFormThatReadsBack(String text, String written) {
        assertThat(Formula.parse(text)).hasToString(written).isEqualTo(Formula.parse(written));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            dose +          | a factor's name is expected at its end
            dose^x          | ^ must be followed by a number
            exp(dose)       | "exp" is not a function
            log(dose + 1)   | ")" is expected at character 10
            0 + dose        | the intercept cannot be removed
            dose - 1        | the intercept cannot be removed
            dose*dose       | multiplies dose by itself
            y ~ dose        | "~" is not expected at character 3
            `dose           | backtick
            a*b*c*d*e*f*g*h | too many terms
            """)
    void aFormulaThatCannotBeReadIsRefusedWithTheCause(String text, String cause) {
        assertThatThrownBy(() -> Formula.parse(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aFormulaKnowsItsFactors() {
        assertThat(Formula.parse("log(b) + a:b + `c+d`").factors()).containsExactly("b", "a", "c+d");
    }
}
