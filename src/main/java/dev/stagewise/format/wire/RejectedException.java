package dev.stagewise.format.wire;

import static java.util.Objects.requireNonNull;

import dev.stagewise.trial.Decision;

/** A request that cannot be read, with the code that says so. */
public final class RejectedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final Decision.Code code;

    public RejectedException(Decision.Rejected rejection) {
        super(rejection.message(), null, false, false);
        code = rejection.code();
    }

    static RejectedException malformed(String message) {
        return new RejectedException(Decision.Code.MALFORMED.because(message));
    }

    public Decision.Rejected rejection() {
        return code.because(requireNonNull(getMessage()));
    }
}
