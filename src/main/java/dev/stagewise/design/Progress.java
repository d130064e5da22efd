package dev.stagewise.design;

/** Hears how far a long task has come. */
@FunctionalInterface
public interface Progress {
    Progress SILENT = (task, done, total) -> {};

    void report(String task, long done, long total);
}
