package dev.stagewise.format.data;

import static dev.stagewise.format.data.Tables.PROTOCOL;
import static dev.stagewise.format.data.Tables.WIDE;
import static dev.stagewise.format.data.Tables.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.stagewise.model.BadInputException;
import java.nio.charset.Charset;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class DataRefusalTest {
    static Stream<Arguments> badFiles() {
        return Stream.of(
                arguments("d.csv: the file is empty", "\n \n"),
                arguments("no outcomes below the header", "dose,outcome\n2,NA\n"),
                arguments("row 3, column \"très bien\": the count is empty. Write 0", WIDE.replace("48,0", "48,")),
                arguments("row 3, column \"très bien\": the count is empty", WIDE.replace("48,0", "48")),
                arguments("row 5: the row has \"Source: pilot\" and no counts", WIDE + "Source: pilot\n"),
                arguments("row 3, column \"death\": the count is \"NA\"", WIDE.replace("48", "NA")),
                arguments("row 2, column \"death\": \"-59\" is not a count", WIDE.replace("59", "-59")),
                arguments("row 2, column \"death\": \"5.5\" is not a count", WIDE.replace("59", "5.5")),
                arguments("\"1.234\" is not a count", WIDE.replace("1234", "1.234")),
                arguments("\"2.000\" could be 2 or 2000", "dose\t1\t2\n2\t2.000\t17\n"),
                arguments("\"59.000\" could be 59 or 59000", "dose;1;2\n2;59.000;17\n1500;48.000;3\n"),
                arguments("\"1,500\" could be 1.5 or 1500", "dose;1;2\n0,3;1;1\n1,500;4;3\n"),
                arguments(
                        "row 5: this row is labelled \"Total\"",
                        "dose,site,1,2\n0.3,a,1,1\n2,a,4,3\n2,b,1,1\n2,Total,5,4\n"),
                arguments("\"total resecton\" is not an arm", "arm,1,2\nlow,1,1\ntotal resecton,4,3\n"),
                arguments("\"3\" is not a level", "group,dose,1,2\nall,2,1,1\nall,3,4,3\n"),
                arguments("\"3e9\" is more units than the limit", WIDE.replace("59", "3e9")),
                arguments("the counts add up to more than the limit", WIDE.replace("59,25", "9e8,9e8")),
                arguments("row 3, column \"dose\": \"2.1\" is not a level of \"dose\"", WIDE.replace("\n2,", "\n2.1,")),
                arguments("row 3, column \"dose\": the level is missing", WIDE.replace("\n2,", "\n,")),
                arguments("row 5, column \"dose\": the level is missing", WIDE + ",1341,33\n"),
                arguments("row 2, column \"dose\": \"total\" is not a level", "dose,outcome\ntotal,death\n"),
                arguments("\"hihg\" is not an arm of the protocol. Use one of \"low\"", "arm,outcome\nhihg,death\n"),
                arguments("\"2\" is not the level of the arm \"low\"", "arm,dose,outcome\nlow,2,death\n"),
                arguments(
                        "row 2, column \"outcome\": \"deth\" is not a category of \"outcome\". Did you mean \"death\"?",
                        "dose,outcome\n2,deth\n"),
                arguments(
                        "row 2: the row has 4 cells, but the header has 3",
                        WIDE.replace("1500", "2").replace("0.3", "2,5")),
                arguments("row 1: there is no column for \"très bien\"", WIDE.replace("très bien", "good")),
                arguments("row 2: there is no column for \"dose\"", "Title\n" + WIDE.replace("dose", "mg")),
                arguments("there is no column for \"outcome\"", "dose,result\n2,death\n"),
                arguments("columns 2 and 4 both stand for \"death\"", WIDE.replace("bien", "bien,Death")),
                arguments(
                        "both a column \"outcome\" and a column for each category",
                        WIDE.replace("bien", "bien,outcome")),
                arguments("the column \"Freq\" looks like counts", "dose,outcome,Freq\n2,death,48\n0.3,death,59\n"),
                arguments("row 2: a cell that opens with a quote", "dose,outcome,note\n2,death,\"tall\n2,death,\n"),
                arguments(
                        "row 2: a cell that opens with a quote", "dose\toutcome\tnote\n2\tdeath\t\"tall\n2\tdeath\t\n"),
                arguments(
                        "row 2: a cell that opens with a quote",
                        "dose,outcome,note\n2,death,\"tall\n2,death,\"short\n"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("badFiles")
    void aBadFileGetsThePlaceAndTheCause(String message, String file) {
        assertThatThrownBy(() -> read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("d.csv")
                .hasMessageContaining(message);
    }

    @Test
    void allBadRowsAreReportedTogetherUpToAPoint() {
        assertThatThrownBy(() -> read("dose,outcome\n3,death\n2,death\n2,alive\n"))
                .hasMessageContainingAll("row 2", "row 4");
        assertThatThrownBy(() -> read("dose,outcome\n" + "3,death\n".repeat(1000)))
                .hasMessageContaining("row 51,")
                .hasMessageEndingWith("There are more problems than these 50.");
    }

    @Test
    void aNumberThatCouldBeEitherOfTwoLevelsIsRefused() {
        assertThatThrownBy(
                        () -> read(PROTOCOL.replace("dose: 2}", "dose: 1.5}"), "dose;1;2\n1,500;4;5\n".getBytes(UTF_8)))
                .hasMessageContaining("\"1,500\" could be 1.5 or 1500");
    }

    @Test
    void armsWithOneSettingNeedTheirNames() {
        assertThatThrownBy(() -> read(PROTOCOL.replace("1500", "2"), "dose,outcome\n2,death\n".getBytes(UTF_8)))
                .hasMessageContaining("several arms have this setting");
    }

    @Test
    void aFileOfAnotherKindIsNamedForWhatItIs() {
        String utf8 = new String(WIDE.getBytes(UTF_8), ISO_8859_1);
        assertThatThrownBy(() -> read((utf8 + "é\n").getBytes(ISO_8859_1)))
                .hasMessageContaining("line 5: the text is not valid UTF-8");
        assertThatThrownBy(() -> read(new byte[] {(byte) 0xD0, (byte) 0xCF, 0x11, (byte) 0xE0}))
                .hasMessageContaining("old xls workbook");
        assertThatThrownBy(() -> read(new byte[] {'P', 'K', 3, 4, 0}))
                .hasMessageContaining("not a whole xlsx workbook");
        assertThatThrownBy(() -> read("dose\nсмерть".getBytes(Charset.forName("windows-1251"))))
                .hasMessageContaining("line 2: the text is in an encoding other than");
        assertThatThrownBy(() -> read(new byte[100])).hasMessageContaining("not a text file");
    }
}
