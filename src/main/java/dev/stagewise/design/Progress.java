package dev.stagewise.design;

/** Hears how far a long task has come, as a share from 0 to 1. */
@FunctionalInterface
public interface Progress {
    Progress SILENT = (task, share) -> {};

    void report(String task, double share);
}
