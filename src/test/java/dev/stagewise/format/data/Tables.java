package dev.stagewise.format.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stagewise.format.Protocols;
import dev.stagewise.format.protocol.ProtocolReader;
import dev.stagewise.protocol.Protocol;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Makes data files for tests. */
public final class Tables {
    /** Three doses, and a category of two words with an accent. */
    public static final String PROTOCOL = """
            outcome:
              name: outcome
              categories: [{name: death, aliases: [D, 1]}, {name: très bien, aliases: 2}]
            arms: [{name: low, at: {dose: 0.3}}, {name: mid, at: {dose: 2}}, {name: high, at: {dose: 1500}}]
            model: {link: cumulative, common: dose}
            """;

    public static final String WIDE = """
            dose,death,très bien
            0.3,59,25
            2,48,0
            1500,1234,7
            """;

    static final int[][] COUNTS = {{59, 25}, {48, 0}, {1234, 7}};

    public static final Protocol DOSES = ProtocolReader.forDesign(Protocols.document(PROTOCOL));

    private Tables() {}

    public static DataFile read(String protocol, byte[] file) {
        return DataFile.read(file, "d.csv", ProtocolReader.forDesign(Protocols.document(protocol)));
    }

    public static DataFile read(byte[] file) {
        return DataFile.read(file, "d.csv", DOSES);
    }

    public static DataFile read(String text) {
        return read(text.getBytes(UTF_8));
    }

    public static Path save(Path folder, byte[] file) {
        try {
            return Files.write(Files.createTempFile(folder, "d", ".csv"), file, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static byte[] workbook(Consumer<Workbook> content) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
            content.accept(workbook);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Types comma-separated text into a sheet, as a spreadsheet would: what looks like a number becomes one. */
    public static Worksheet type(Worksheet sheet, String csv) {
        String[] rows = csv.split("\n", -1);
        for (int row = 0; row < rows.length; row++) {
            String[] cells = rows[row].split(",", -1);
            for (int column = 0; column < cells.length; column++) {
                if (cells[column].matches("-?[\\d.]+(E\\+\\d+)?")) {
                    sheet.value(row, column, new BigDecimal(cells[column]));
                } else if (!cells[column].isEmpty()) {
                    sheet.value(row, column, cells[column].replaceFirst("^'", ""));
                }
            }
        }
        return sheet;
    }
}
