package dev.stagewise.testing;

import java.io.IOException;
import java.io.UncheckedIOException;

/** The POSIX signals that Java cannot send by itself. */
public enum Signal {
    QUIT,
    STOP,
    CONT;

    /** Does nothing to a process that has ended. */
    public void send(ProcessHandle process) {
        try {
            if (process.isAlive()) {
                new ProcessBuilder("sh", "-c", "kill -s " + name() + " " + process.pid())
                        .start()
                        .onExit()
                        .join();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
