package dev.stagewise.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailedStartTest {
    private static final int ANOTHER_ACCOUNT = 65_534;

    @TempDir
    Path path;

    @Test
    void aFolderThatIsNotOursIsRefusedAndLeftAsItWas() throws IOException {
        DataFolder folder = DataFolder.open(path);
        boolean root = Files.getAttribute(path, "unix:uid").equals(0);
        if (root) {
            Files.setAttribute(path, "unix:uid", ANOTHER_ACCOUNT);
        } else {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("r-x------"));
        }

        assertThatThrownBy(folder::lock)
                .isInstanceOf(CannotStartException.class)
                .hasMessageContaining(path.toRealPath().toString())
                .hasMessageContaining(root ? "Run Stagewise as " + Files.getOwner(path) : "permission is denied");
        assertThat(path).isEmptyDirectory();
    }

    @Test
    void aLogIsNamedOnlyIfThereIsOne() throws IOException {
        DataFolder folder = DataFolder.open(path);
        Path cluster = Files.createDirectory(folder.resolve("postgres"));

        assertThatThrownBy(() -> EmbeddedPostgres.start(folder, 0))
                .hasMessage("PostgreSQL did not start: pg_ctl: directory \"" + cluster
                        + "\" is not a database cluster directory.");

        Files.writeString(cluster.resolve("PG_VERSION"), "1\n");
        assertThatThrownBy(() -> EmbeddedPostgres.start(folder, 0))
                .hasMessage("PostgreSQL did not start: could not start server. Its log is "
                        + folder.resolve("postgres.log") + ".");
        assertThat(folder.resolve("postgres.log")).content().contains("FATAL");
    }

    @Test
    void theCauseIsTheComplaintAndNotTheCleaningUp() {
        String output = """
                creating configuration files ... ok
                running bootstrap script ... /c/postgres: could not access directory "/home/a/d": Permission denied
                child process exited with exit code 1
                initdb: removing data directory "postgres.new"
                """;
        String complaint = "could not access directory \"/home/a/d\": Permission denied";

        assertThat(PostgresPrograms.cause("initdb", output, false)).isEqualTo(complaint);
        assertThat(PostgresPrograms.cause("initdb", output, true))
                .startsWith(complaint + ". It runs without root's rights");
    }

    @Test
    void programsOutOfReachAreToldFromASystemWithoutNamespaces() {
        assertThat(PostgresPrograms.cause("initdb", "unshare: failed to execute /c/initdb: Permission denied\n", true))
                .contains("/c/initdb", "XDG_CACHE_HOME");
        assertThat(PostgresPrograms.cause("initdb", "unshare: unshare failed: Operation not permitted\n", true))
                .contains("run Stagewise as an ordinary user");
    }
}
