package dev.stagewise.model;

import java.util.List;

/** Input that its author must mend. Each problem says what was wrong, where, and what to do. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final List<String> problems;

    public BadInputException(String problem) {
        this(List.of(problem));
    }

    public BadInputException(List<String> problems) {
        super(String.join("\n", problems));
        this.problems = List.copyOf(problems);
    }

    public List<String> problems() {
        return problems;
    }

    /** The same problems, each led by the place where it arose, such as a file's name. */
    public BadInputException at(String place) {
        return new BadInputException(
                problems.stream().map(problem -> place + ": " + problem).toList());
    }
}
