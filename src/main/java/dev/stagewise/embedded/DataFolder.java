package dev.stagewise.embedded;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Comparator;
import java.util.stream.Stream;

/** The folder in which the embedded servers keep their data and their secrets. */
public final class DataFolder {
    private static final int SECRET_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final Path root;

    private DataFolder(Path root) {
        this.root = root;
    }

    /** Opens the folder. A missing one is created, for its owner's eyes only. */
    public static DataFolder open(Path path) {
        Path root = path.toAbsolutePath().normalize();
        try {
            if (!Files.isDirectory(root)) {
                Files.createDirectories(root);
                if (root.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                    Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
                }
            }
            return new DataFolder(root.toRealPath());
        } catch (IOException e) {
            throw unusable(root, e);
        }
    }

    /** Removes a folder with all that it holds, if it exists. */
    public static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> paths = Files.walk(folder)) {
                for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(path);
                }
            }
        }
    }

    /** Keeps other processes out until the result is closed or this process ends, however it ends. */
    public Closeable lock() {
        try {
            // Root would leave files here that their owner cannot write.
            if (!belongsToRoot(root) && isUsedByRoot()) {
                String owner = Files.getOwner(root).getName();
                throw new CannotStartException("The data folder " + root + " belongs to " + owner + ", not to root."
                        + " Run Stagewise as " + owner + ", or choose another folder with --data.");
            }
            FileChannel channel = FileChannel.open(root.resolve("lock"), CREATE, WRITE);
            if (channel.tryLock() == null) {
                channel.close();
                throw new CannotStartException("The data folder " + root
                        + " is in use by another Stagewise. Stop that one, or choose another folder with --data.");
            }
            return channel;
        } catch (IOException e) {
            throw unusable(root, e);
        }
    }

    /** The secret in the named file, which is made on first use and which only its owner can read. */
    public String secret(String name) {
        Path file = root.resolve(name);
        try {
            if (!Files.exists(file)) {
                byte[] secret = new byte[SECRET_BYTES];
                RANDOM.nextBytes(secret);
                // A temporary file has mode 600, and the move means that a crash leaves no half of a secret.
                Path draft = Files.createTempFile(root, name, ".new");
                Files.writeString(draft, Base64.getUrlEncoder().withoutPadding().encodeToString(secret) + "\n");
                try (FileChannel channel = FileChannel.open(draft, WRITE)) {
                    channel.force(true);
                }
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
            String secret = Files.readString(file).strip();
            if (secret.isEmpty()) {
                throw new CannotStartException(file + " is empty. Put its secret back.");
            }
            return secret;
        } catch (IOException e) {
            throw unusable(root, e);
        }
    }

    public Path resolve(String name) {
        return root.resolve(name);
    }

    /** Whether this process is root. Java has no sure way to ask but to see who owns a new file. */
    boolean isUsedByRoot() throws IOException {
        Path probe = Files.createTempFile(root, "owner", ".new");
        try {
            return belongsToRoot(probe);
        } finally {
            Files.delete(probe);
        }
    }

    private static boolean belongsToRoot(Path path) throws IOException {
        return path.getFileSystem().supportedFileAttributeViews().contains("unix")
                && Files.getAttribute(path, "unix:uid").equals(0);
    }

    private static CannotStartException unusable(Path root, IOException cause) {
        String why = cause instanceof AccessDeniedException
                ? "permission is denied for " + cause.getMessage()
                : cause instanceof FileAlreadyExistsException ? "it is a file" : cause.getMessage();
        return new CannotStartException(
                "Cannot use the data folder " + root + ": " + why + ". Choose another with --data.", cause);
    }
}
