package dev.stagewise.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stagewise.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a file or a pipe of limited size, or a file in the jar. */
public final class Bytes {
    private Bytes() {}

    public static byte[] read(Path file, int limit) {
        if (Files.isDirectory(file)) {
            throw new BadInputException(file + ": this is a folder. Name a file.");
        }
        try {
            if (Files.isRegularFile(file)) {
                requireWithin(Files.size(file), limit, file.toString());
                return Files.readAllBytes(file);
            }
            try (InputStream pipe = Files.newInputStream(file)) {
                byte[] bytes = pipe.readNBytes(limit + 1);
                requireWithin(bytes.length, limit, file.toString());
                return bytes;
            }
        } catch (NoSuchFileException e) {
            throw new BadInputException(file + ": there is no such file.");
        } catch (AccessDeniedException e) {
            throw new BadInputException(file + ": you have no permission to read this file.");
        } catch (IOException e) {
            throw new BadInputException(file + ": the file cannot be read (" + e.getMessage() + ").");
        }
    }

    /** A text file in the jar. */
    public static String resource(String path) {
        try (InputStream file = Bytes.class.getResourceAsStream(path)) {
            return new String(requireNonNull(file, path).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void requireWithin(long size, int limit, String source) {
        if (size > limit) {
            throw new BadInputException(
                    source + ": the file is larger than the limit of " + Limits.megabytes(limit) + ".");
        }
    }

    public static boolean startWith(byte[] bytes, int... mark) {
        for (int index = 0; index < mark.length; index++) {
            if (index >= bytes.length || (bytes[index] & 0xFF) != mark[index]) {
                return false;
            }
        }
        return true;
    }
}
