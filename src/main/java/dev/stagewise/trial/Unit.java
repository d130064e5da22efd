package dev.stagewise.trial;

import dev.stagewise.model.Labelled;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One unit, as the trial knows it now.
 *
 * @param number its place in the order of enrolment, from 1
 * @param enrolmentId the sender's id of its enrolment
 * @param category its outcome, or {@link #NO_OUTCOME}
 * @param categoriesHad a bit for each category that has ever been its outcome
 */
public record Unit(
        String id,
        int number,
        @Nullable String site,
        @Nullable String enrolmentId,
        @Nullable Assignment assignment,
        int category,
        int categoriesHad,
        @Nullable String withdrawalReason) {
    public static final int NO_OUTCOME = -1;

    /** An overflow assignment carries its stage's number but lies outside that stage's allocation. */
    public record Assignment(int arm, int stage, boolean overflow, Instant time) {}

    public enum Status implements Labelled {
        WAITING,
        ASSIGNED,
        OBSERVED,
        WITHDRAWN
    }

    public Status status() {
        if (withdrawn()) {
            return Status.WITHDRAWN;
        }
        if (observed()) {
            return Status.OBSERVED;
        }
        return assignment == null ? Status.WAITING : Status.ASSIGNED;
    }

    public boolean observed() {
        return category != NO_OUTCOME;
    }

    boolean withdrawn() {
        return withdrawalReason != null;
    }

    boolean hasHad(int outcome) {
        return outcome >= 0 && (categoriesHad & (1 << outcome)) != 0;
    }

    Unit with(Assignment given) {
        return new Unit(id, number, site, enrolmentId, given, category, categoriesHad, withdrawalReason);
    }

    Unit withOutcome(int outcome) {
        int had = categoriesHad | (1 << outcome);
        return new Unit(id, number, site, enrolmentId, assignment, outcome, had, withdrawalReason);
    }

    Unit withdrawnFor(String reason) {
        return new Unit(id, number, site, enrolmentId, assignment, category, categoriesHad, reason);
    }
}
