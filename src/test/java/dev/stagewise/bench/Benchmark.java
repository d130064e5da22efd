package dev.stagewise.bench;

/**
 * A set of side-by-side measurements. {@link Benchmarks} finds every class of this package whose name ends in
 * "Benchmark", and knows it by the rest of its name in lower case.
 */
interface Benchmark {
    /** Adds a row for each measurement. Throws, as an assertion does, if the two sides' answers differ. */
    void run(Report report) throws Exception;
}
