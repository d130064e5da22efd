package dev.stagewise.trial;

import dev.stagewise.fit.Estimate;
import org.jspecify.annotations.Nullable;

/** Something asked of a trial. */
public sealed interface Command {
    /** News of one unit: what users call an event. */
    sealed interface Report extends Command {
        Origin origin();

        String unit();
    }

    record Enrol(Origin origin, String unit) implements Report {}

    record RecordOutcome(Origin origin, String unit, String category) implements Report {}

    record CorrectOutcome(Origin origin, String unit, String category, String reason) implements Report {}

    record Withdraw(Origin origin, String unit, String reason) implements Report {}

    /** A report whose sender may know only the units of the site that the report names. */
    record ConfineToSite(Report report) implements Command {}

    record Pause(String reason) implements Command {}

    record Resume(String reason) implements Command {}

    record Stop(String reason) implements Command {}

    /** With the stage whose wait it is meant to end, a late or repeated request cannot end the next stage's. */
    record RequestRefit(String reason, @Nullable Integer stage) implements Command {
        public RequestRefit(String reason) {
            this(reason, null);
        }
    }

    record Approve(String design, String reason) implements Command {}

    /** The answer to a refit request between stages. The first stage's plan answers request 0. */
    record ProposeDesign(int request, StagePlan plan) implements Command {}

    record RecordFinalEstimate(int request, Estimate estimate) implements Command {}

    record RecordRefitFailure(int request, String message) implements Command {}
}
