package dev.stagewise.trial;

import dev.stagewise.design.Allocation;
import dev.stagewise.fit.Estimate;
import dev.stagewise.model.Counts;
import org.jspecify.annotations.Nullable;

/** Something that happened to a trial. An event holds the decision itself, so applying it never optimises. */
public sealed interface Event {
    sealed interface UnitEvent extends Event {
        String unit();
    }

    /** The record of an accepted report. */
    sealed interface Reported extends UnitEvent {
        Origin origin();
    }

    record UnitEnrolled(Origin origin, String unit) implements Reported {}

    record OutcomeRecorded(Origin origin, String unit, int category) implements Reported {}

    record OutcomeCorrected(Origin origin, String unit, int previous, int category, String reason)
            implements Reported {}

    record UnitWithdrawn(Origin origin, String unit, String reason) implements Reported {}

    record UnitAssigned(String unit, int arm, int stage) implements UnitEvent {}

    record TrialPaused(String reason) implements Event {}

    record TrialResumed(String reason) implements Event {}

    record TrialStopped(String reason) implements Event {}

    /** Fixes the data that the refit will see. It has a reason when a person asked for it. */
    record RefitRequested(int request, @Nullable String reason) implements Event {}

    record RefitFailed(int request, String message) implements Event {}

    sealed interface DesignEvent extends Event {
        String design();
    }

    record DesignProposed(String design, int request, int stage, StagePlan plan) implements DesignEvent {}

    record DesignApproved(String design, String reason) implements DesignEvent {}

    record DesignSuperseded(String design) implements DesignEvent {}

    /** Stage and allocation differ from the proposal's when units were assigned while it waited. */
    record StageOpened(String design, int stage, Allocation allocation) implements DesignEvent {}

    /** Places for units that enrol after a stage is full, in that stage's proportions. */
    record OverflowOpened(int stage, Allocation allocation) implements Event {}

    record FinalEstimateRecorded(int request, Estimate estimate, Counts counts) implements Event {}
}
