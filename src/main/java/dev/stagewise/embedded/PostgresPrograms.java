package dev.stagewise.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;

/** PostgreSQL's own programs. They travel in the jar, and are unpacked once into the user's cache. */
final class PostgresPrograms {
    // A complaint can follow a word of progress on its line, and comes before the lines about cleaning up.
    private static final Pattern COMPLAINT = Pattern.compile("(FATAL:|could not |failed to execute ).*");

    private final Path home;
    private final Path workingFolder;
    private final boolean root;

    private PostgresPrograms(Path home, DataFolder folder) throws IOException {
        this.home = home;
        this.workingFolder = folder.resolve("");
        this.root = platform().startsWith("linux") && folder.isUsedByRoot();
    }

    static PostgresPrograms unpack(DataFolder folder) throws IOException {
        URL archive = archive();
        Path home = cache(folder).resolve("postgresql-" + checksum(archive));
        if (!Files.isDirectory(home)) {
            Path draft = Files.createTempDirectory(home.getParent(), "unpacking");
            try {
                extract(archive, draft);
                Files.move(draft, home, StandardCopyOption.ATOMIC_MOVE);
            } catch (FileSystemException e) {
                // Another process may have unpacked the same programs meanwhile.
                if (!Files.isDirectory(home)) {
                    throw e;
                }
            } finally {
                DataFolder.delete(draft);
            }
        }
        return new PostgresPrograms(home, folder);
    }

    /** Runs a program in the data folder, to its end. A failure carries its first complaint. */
    void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        Path output = Files.createTempFile(workingFolder, program, ".out");
        try {
            if (root) {
                // PostgreSQL refuses to run as root. In a user namespace of its own it has no privileges.
                command.addAll(List.of("unshare", "--user"));
            }
            command.add(home.resolve("bin").resolve(program).toString());
            command.addAll(List.of(arguments));
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(workingFolder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile());
            builder.environment().keySet().removeIf(name -> name.startsWith("PG") || name.startsWith("STAGEWISE_"));
            builder.environment().put("LC_ALL", "C");
            if (builder.start().onExit().join().exitValue() != 0) {
                throw new IOException(cause(program, new String(Files.readAllBytes(output), UTF_8), root));
            }
        } finally {
            output.toFile().delete();
        }
    }

    static String cause(String program, String output, boolean root) {
        Matcher complaint = COMPLAINT.matcher(output);
        if (complaint.find()) {
            return root && complaint.group().endsWith("Permission denied")
                    ? complaint.group() + ". It runs without root's rights, so it cannot enter another account's"
                            + " private folder. Run Stagewise as that account, or move --data or XDG_CACHE_HOME"
                    : complaint.group();
        }
        if (output.startsWith("unshare:")) {
            return "it does not run as root on this system, so run Stagewise as an ordinary user";
        }
        return output.lines()
                .filter(line -> line.contains(program + ":"))
                .findFirst()
                .orElse(program + " failed");
    }

    private static URL archive() {
        URL archive = PostgresPrograms.class.getResource("/postgres-" + platform() + ".txz");
        if (archive == null) {
            throw new CannotStartException("This jar holds no PostgreSQL for " + platform()
                    + ". Build it on this machine, or set STAGEWISE_JDBC_URL.");
        }
        return archive;
    }

    private static String platform() {
        String system = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        String processor =
                System.getProperty("os.arch").replace("amd64", "x86_64").replace("aarch64", "arm_64");
        return (system.startsWith("mac") ? "darwin" : system.startsWith("windows") ? "windows" : system) + "-"
                + processor;
    }

    /** The user's cache or, for an account with no home of its own, a place in the data folder. */
    private static Path cache(DataFolder folder) throws IOException {
        String configured = System.getenv("XDG_CACHE_HOME");
        Path cache = configured == null || configured.isEmpty()
                ? Path.of(System.getProperty("user.home"), ".cache", "stagewise")
                : Path.of(configured, "stagewise");
        boolean usable = cache.isAbsolute() && (cache.toFile().mkdirs() || Files.isWritable(cache));
        return usable ? cache : Files.createDirectories(folder.resolve("cache"));
    }

    private static String checksum(URL archive) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(archive.openStream(), new CRC32())) {
            in.transferTo(OutputStream.nullOutputStream());
            return Long.toHexString(in.getChecksum().getValue());
        }
    }

    private static void extract(URL archive, Path target) throws IOException {
        try (InputStream packed = new BufferedInputStream(archive.openStream());
                TarArchiveInputStream tar = new TarArchiveInputStream(new XZInputStream(packed))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                Path path = entry.resolveIn(target);
                Files.createDirectories(entry.isDirectory() ? path : path.getParent());
                if (entry.isSymbolicLink()) {
                    Files.createSymbolicLink(path, Path.of(entry.getLinkName()));
                } else if (!entry.isDirectory()) {
                    Files.copy(tar, path);
                    path.toFile().setExecutable(true);
                }
            }
        }
    }
}
