package dev.stagewise.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stagewise.format.study.StudyReader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExamplesTest {
    static List<String> studies() {
        return StudyPages.EXAMPLES;
    }

    @ParameterizedTest
    @MethodSource("studies")
    void anExampleStudyWithItsProtocolWrittenInIsTheStudyInTheFile(String name) {
        assertThat(StudyReader.fromRequest(Examples.text(name).getBytes(UTF_8)))
                .isEqualTo(StudyReader.fromFile(Path.of("simulations", name + ".yaml")));
    }
}
