package dev.stagewise.format;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stagewise.model.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** The bytes of a text file, with their encoding: what a byte-order mark says, or UTF-16, UTF-8 or Windows-1252. */
public final class EncodedText {
    private static final int SAMPLE = 4096;

    /** Western words do not have so many; Cyrillic or Greek read as Windows-1252 does. */
    private static final int ACCENTS_IN_A_ROW = 4;

    private final byte[] bytes;
    private final Charset charset;
    private final int start;

    private EncodedText(byte[] bytes, Charset charset, int start) {
        this.bytes = bytes;
        this.charset = charset;
        this.start = start;
    }

    public static EncodedText of(byte[] bytes, String source) {
        EncodedText text = marked(bytes);
        Scan scan = text.scan();
        // Windows-1252 hardly ever forms a UTF-8 sequence by chance, so a file that has both is a mixture.
        if (scan.badLine() > 0 && text.start == 0 && text.charset.equals(UTF_8) && !scan.beyondAscii()) {
            text = new EncodedText(bytes, Charset.forName("windows-1252"), 0);
            scan = text.scan();
            if (scan.foreignLine() > 0) {
                throw new BadInputException(source + ", line " + scan.foreignLine()
                        + ": the text is in an encoding other than UTF-8, UTF-16 and Windows-1252. Save it as UTF-8.");
            }
        }
        if (scan.binary()) {
            throw new BadInputException(source + ": this is not a text file: it holds zero bytes.");
        }
        if (scan.badLine() > 0) {
            throw new BadInputException(
                    source + ", line " + scan.badLine() + ": the text is not valid " + text.charset.name()
                            + ". The file may be in another encoding, mix two, or be cut short. Save it as UTF-8.");
        }
        return text;
    }

    public Reader reader() {
        return new InputStreamReader(new ByteArrayInputStream(bytes, start, bytes.length - start), charset);
    }

    String whole() {
        return new String(bytes, start, bytes.length - start, charset);
    }

    /** The text of about the first so many bytes. */
    public String head(int length) {
        return new String(bytes, start, Math.min(length, bytes.length - start), charset);
    }

    private static EncodedText marked(byte[] bytes) {
        if (Bytes.startWith(bytes, 0xEF, 0xBB, 0xBF)) {
            return new EncodedText(bytes, UTF_8, 3);
        }
        if (Bytes.startWith(bytes, 0xFF, 0xFE, 0, 0)) {
            return new EncodedText(bytes, Charset.forName("UTF-32LE"), 4);
        }
        if (Bytes.startWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return new EncodedText(bytes, Charset.forName("UTF-32BE"), 4);
        }
        if (Bytes.startWith(bytes, 0xFF, 0xFE)) {
            return new EncodedText(bytes, UTF_16LE, 2);
        }
        if (Bytes.startWith(bytes, 0xFE, 0xFF)) {
            return new EncodedText(bytes, UTF_16BE, 2);
        }
        // Unmarked UTF-16 shows in its digits and separators, whose high byte is zero.
        int length = Math.min(SAMPLE, bytes.length);
        int[] zeros = new int[2];
        for (int index = 0; index < length; index++) {
            zeros[index % 2] += bytes[index] == 0 ? 1 : 0;
        }
        if (Math.abs(zeros[0] - zeros[1]) > length / 8) {
            return new EncodedText(bytes, zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE, 0);
        }
        return new EncodedText(bytes, UTF_8, 0);
    }

    /** The first lines with bytes that are no text, and with a word of another script; 0 for none. */
    private record Scan(int badLine, int foreignLine, boolean beyondAscii, boolean binary) {}

    private Scan scan() {
        CharsetDecoder decoder = charset.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes, start, bytes.length - start);
        char[] letters = new char[SAMPLE];
        CharBuffer out = CharBuffer.wrap(letters);
        int line = 1;
        int badLine = 0;
        int foreignLine = 0;
        int run = 0;
        boolean beyondAscii = false;
        while (in.hasRemaining()) {
            CoderResult result = decoder.decode(in, out.clear(), true);
            for (int index = 0; index < out.position(); index++) {
                if (letters[index] == 0) {
                    return new Scan(0, 0, beyondAscii, true);
                }
                line += letters[index] == '\n' ? 1 : 0;
                beyondAscii |= letters[index] > 0x7F;
                run = letters[index] >= 0xC0 && letters[index] <= 0xFF ? run + 1 : 0;
                foreignLine = foreignLine == 0 && run == ACCENTS_IN_A_ROW ? line : foreignLine;
            }
            if (result.isError()) {
                badLine = badLine == 0 ? line : badLine;
                in.position(in.position() + result.length());
            }
        }
        return new Scan(badLine, foreignLine, beyondAscii, false);
    }
}
