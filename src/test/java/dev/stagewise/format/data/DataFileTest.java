package dev.stagewise.format.data;

import static dev.stagewise.format.data.Tables.COUNTS;
import static dev.stagewise.format.data.Tables.PROTOCOL;
import static dev.stagewise.format.data.Tables.WIDE;
import static dev.stagewise.format.data.Tables.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DataFileTest {
    private static final String SEMICOLONS = WIDE.replace(',', ';').replace('.', ',');
    private static final String TABS = WIDE.replace(',', '\t');
    private static final String LONG = """
            dose,outcome,count
            0.3,death,59
            0.3,très bien,25
            2,death,48
            1500,death,1234
            1500,très bien,7
            """;

    static Stream<Arguments> ordinaryFiles() {
        return Stream.of(
                argumentSet("clean", WIDE),
                argumentSet("Windows line ends", WIDE.replace("\n", "\r\n")),
                argumentSet("old Mac line ends", WIDE.replace('\n', '\r')),
                argumentSet("no last line end", WIDE.strip()),
                argumentSet("tabs", TABS),
                argumentSet(
                        "tabs, with an empty column and quotes",
                        TABS.replace("\t", "\t\t").replace("death", "\"death\"")),
                argumentSet("tabs and decimal commas", TABS.replace('.', ',')),
                argumentSet("semicolons and decimal commas", SEMICOLONS),
                argumentSet("semicolons and decimal points", WIDE.replace(',', ';')),
                argumentSet("a quoted decimal comma", WIDE.replace("0.3", "\"0,3\"")),
                argumentSet("a sep= line", "sep=;\r\n" + SEMICOLONS),
                argumentSet("a sep= line with a rare separator", "sep=:\n" + WIDE.replace(',', ':')),
                argumentSet(
                        "thousands with commas",
                        WIDE.replace("1500", "\"1,500\"").replace("1234", "\"1,234\"")),
                argumentSet(
                        "thousands with points",
                        SEMICOLONS.replace("1500", "1.500").replace("1234", "1.234")),
                argumentSet(
                        "thousands with spaces",
                        WIDE.replace("1234", "1" + (char) 0x202F + "234").replace("1500", "1 500")),
                argumentSet("thousands with apostrophes", WIDE.replace("1234", "1'234")),
                argumentSet("a title with commas", "Doses, by outcome, all sites\ndose\n\n" + SEMICOLONS),
                argumentSet("empty rows", WIDE.replace("\n", "\n\n , ,\n")),
                argumentSet("empty columns", WIDE.replaceAll("(?m)^(.+)$", ",,$1,,")),
                argumentSet(
                        "R's write.csv",
                        "\"\",\"dose\",\"death\",\"très.bien\"\n\"1\",0.3,59,25\n\"2\",2,48,0\n\"3\",1500,1234,7\n"),
                argumentSet(
                        "R's write.table",
                        "\"dose\"\t\"X1\"\t\"X2\"\n\"1\"\t0.3\t59\t25\n\"2\"\t2\t48\t0\n\"3\"\t1500\t1234\t7\n"),
                argumentSet("columns in any order", WIDE.replaceAll("(?m)^(.+),(.+),(.+)$", "$3,$1,$2")),
                argumentSet(
                        "a note over two lines",
                        WIDE.replace("bien", "bien,note").replace("25", "25,\"a,\n\"\"b\"\"\"")),
                argumentSet("capitals", WIDE.toUpperCase(Locale.ROOT)),
                argumentSet(
                        "stray spaces",
                        WIDE.replace(",", " , ").replace("très bien", "\"très  bien" + (char) 0xA0 + "\" ")),
                argumentSet("underscores", WIDE.replace("très bien", "très_bien")),
                argumentSet("an accent apart from its letter", Normalizer.normalize(WIDE, Normalizer.Form.NFD)),
                argumentSet("aliases as headings", WIDE.replace("death,très bien", "d,2")),
                argumentSet("2.0 for 2", WIDE.replace("\n2,48", "\n2.0,48.0")),
                argumentSet(
                        "binary rounding",
                        WIDE.replace("0.3", "0.30000000000000004").replace("59", "58.99999999999999")),
                argumentSet("full-width digits", WIDE.replace("0.3,59", "０．３,５９")),
                argumentSet("exponents", WIDE.replace("1500", "1.5E+03").replace("0.3", "3e-1")),
                argumentSet("\"all\" in every row of another column", WIDE.replace("\n", ",all\n")),
                argumentSet("arms by name", "Arm,death,très bien\nHIGH,1234,7\n low,59,25\nmid,48,0\n"),
                argumentSet(
                        "arms by name and level", "arm,dose,death,très bien\nhigh,1500,1234,7\nlow,,59,25\nB,2,48,0\n"),
                argumentSet("long with counts", LONG),
                argumentSet("long and coded", LONG.replace("death", "1.0").replace("très bien", "2")),
                argumentSet(
                        "long in other spellings",
                        LONG.replace("death", " Death").replace("très bien", "Très.Bien")));
    }

    @ParameterizedTest
    @MethodSource("ordinaryFiles")
    void anOrdinaryFileGivesTheSameCountsAsACleanOne(String file) {
        assertThat(read(file).counts().toArray()).isEqualTo(COUNTS);
        assertThat(read(file).notes()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,true",
        "UTF-16LE,true",
        "UTF-16BE,true",
        "UTF-16LE,false",
        "UTF-16BE,false",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void anyUsualEncodingIsRead(Charset encoding, boolean marked) {
        byte[] file = ((marked ? Character.toString(0xFEFF) : "") + WIDE).getBytes(encoding);
        assertThat(read(file).counts().toArray()).isEqualTo(COUNTS);
    }

    static Stream<Arguments> filesWithTotals() {
        return Stream.of(
                argumentSet("labelled", WIDE + "Total,1341,32\n"),
                argumentSet("unlabelled", WIDE + ",1341,32\n"),
                argumentSet("as formulas", WIDE + "TOTAL:,=SUM(B2:B4),\n"),
                argumentSet("at the top", WIDE.replace("bien\n", "bien\nGrand Total,1341,32\n")),
                argumentSet("labelled in another column", WIDE.replaceAll("(?m)^(?=.)", ",") + "Sum,2,1341,32\n"),
                argumentSet("long", LONG + "Total,,1373\n"),
                argumentSet("long and unlabelled", LONG + ",,1373\n"),
                argumentSet("long, by arm and by category", LONG + "2,Total,48\nAll,death,1341\n"));
    }

    @ParameterizedTest
    @MethodSource("filesWithTotals")
    void aTotalsRowIsLeftOutAndReported(String file) {
        assertThat(read(file).counts().toArray()).isEqualTo(COUNTS);
        assertThat(read(file).notes()).singleElement().asString().contains("totals are left out (row");
    }

    @Test
    void aRowOfDataThatHappensToBeTheSumOfThoseAboveCounts() {
        assertThat(read("dose,death,très bien\n0.3,1,0\n2,0,1\n1500,1,1\n")
                        .counts()
                        .units())
                .isEqualTo(4);
    }

    @Test
    void joinedFilesAddUpWithANote() {
        DataFile data = read(WIDE.replace("2,48,0", "2,40,0\ndose,death,très bien\n2,8,0"));
        assertThat(data.counts().toArray()).isEqualTo(COUNTS);
        assertThat(data.notes()).singleElement().asString().contains("the header comes again in row 4");
    }

    @Test
    void missingOutcomesAreCountedAndReported() {
        DataFile data = read("dose,outcome\n2,death\n2,NA\n2,\n0.3,très bien\n2,death\n");
        assertThat(data.counts().toArray()).isEqualTo(new int[][] {{0, 1}, {2, 0}, {0, 0}});
        assertThat(data.notes())
                .containsExactly("d.csv: 2 units have no outcome and are left out (the first in row 3).");
    }

    @Test
    void theServicesListOfUnitsIsADataFileWhateverTheOutcomeIsCalled() {
        for (String name : new String[] {"outcome", "status"}) {
            String units = "unit,site,status,arm,stage," + name
                    + "\n007,leeds,observed,low,1,death\ntotal,,observed,mid,1,très bien\n9,,assigned,mid,2,\n10,,waiting,,,\n";
            DataFile data = read(PROTOCOL.replace("name: outcome", "name: " + name), units.getBytes(UTF_8));
            assertThat(data.counts().toArray()).isEqualTo(new int[][] {{1, 0}, {0, 1}, {0, 0}});
            assertThat(data.notes()).singleElement().asString().contains("2 units have no outcome");
        }
    }

    @Test
    void namesThatDifferOnlyInCaseStayApart() {
        String protocol = """
                outcome: {name: type, categories: [AA, Aa, A]}
                factors: {a: [x, X], b: [1, 2]}
                model: {link: baseline-category, common: a + b}
                """;
        assertThat(read(protocol, "A,a,b,Aa,AA\n1,X,1,2,3\n".getBytes(UTF_8))
                        .counts()
                        .toArray()[2])
                .containsExactly(3, 2, 1);
        assertThat(read(protocol, "a,b,type\nx,2,Aa\n".getBytes(UTF_8)).counts().toArray()[1])
                .containsExactly(0, 1, 0);
    }

    @Test
    void theTablesOtherNumbersSayWhatAPointMeans() {
        String protocol = PROTOCOL.replace("dose: 2}", "dose: 1.5}");
        assertThat(read(protocol, "dose;1;2\n0,3;1;0\n1.500;0;1\n".getBytes(UTF_8))
                        .counts()
                        .get(2, 1))
                .isOne();
        assertThat(read(protocol, "dose;1;2\n0.3;1;0\n1.500;0;1\n".getBytes(UTF_8))
                        .counts()
                        .get(1, 1))
                .isOne();
    }
}
