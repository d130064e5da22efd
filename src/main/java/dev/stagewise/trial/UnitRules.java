package dev.stagewise.trial;

import dev.stagewise.protocol.Outcome;
import dev.stagewise.trial.Command.Report;
import dev.stagewise.trial.Decision.Accepted;
import dev.stagewise.trial.Decision.Code;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Judges reports. Duplicates are recognised first, so that a retry never fails on a trial that has moved on. */
final class UnitRules {
    private UnitRules() {}

    static Decision decideConfined(Trial trial, Report report) {
        Unit unit = trial.roster().find(report.unit());
        boolean own =
                unit != null && Objects.equals(unit.site(), report.origin().site());
        if (report instanceof Command.Enrol) {
            return unit == null || own ? decide(trial, report) : alreadyEnrolled(report);
        }
        // Another site's unit and a unit that does not exist get the same answer.
        return own ? decide(trial, report) : unknownUnit(report);
    }

    static Decision decide(Trial trial, Report report) {
        Unit unit = trial.roster().find(report.unit());
        Event.Reported event = event(trial.protocol().outcome(), report, unit);
        Receipt earlier = trial.roster().receipt(report.origin().id());
        if ((unit != null && repeats(event, unit))
                || (earlier != null
                        && earlier.equals(
                                Receipt.of(event, report.unit(), report.origin().site())))) {
            return new Decision.Duplicate();
        }
        if (earlier != null) {
            return Code.ID_REUSED.because("The id \"" + report.origin().id()
                    + "\" belongs to an event with other content. Give this one an id of its own.");
        }
        Decision.Rejected objection = objection(trial, report, unit);
        return objection == null ? new Accepted(event) : objection;
    }

    /** The event that the report would become. An unknown category is −1, which no unit has had. */
    private static Event.Reported event(Outcome outcome, Report report, @Nullable Unit unit) {
        if (report instanceof Command.RecordOutcome result) {
            return new Event.OutcomeRecorded(report.origin(), report.unit(), outcome.indexOf(result.category()));
        }
        if (report instanceof Command.CorrectOutcome correction) {
            int previous = unit == null ? Unit.NO_OUTCOME : unit.category();
            int category = outcome.indexOf(correction.category());
            return new Event.OutcomeCorrected(report.origin(), report.unit(), previous, category, correction.reason());
        }
        if (report instanceof Command.Withdraw withdrawal) {
            return new Event.UnitWithdrawn(report.origin(), report.unit(), withdrawal.reason());
        }
        return new Event.UnitEnrolled(report.origin(), report.unit());
    }

    private static boolean repeats(Event.Reported event, Unit unit) {
        if (event instanceof Event.OutcomeRecorded outcome) {
            return unit.hasHad(outcome.category());
        }
        if (event instanceof Event.UnitWithdrawn withdrawal) {
            return withdrawal.reason().equals(unit.withdrawalReason());
        }
        return event instanceof Event.UnitEnrolled
                && Objects.equals(unit.site(), event.origin().site());
    }

    private static Decision.@Nullable Rejected objection(Trial trial, Report report, @Nullable Unit unit) {
        if (report instanceof Command.Enrol) {
            return unit == null ? objectionToEnrolment(trial) : alreadyEnrolled(report);
        }
        if (unit == null) {
            return unknownUnit(report);
        }
        boolean corrects = report instanceof Command.CorrectOutcome;
        if (unit.withdrawn() && !(corrects && unit.observed())) {
            return Code.UNIT_WITHDRAWN.because(named(report) + " has been withdrawn.");
        }
        if (report instanceof Command.RecordOutcome result) {
            return objectionToOutcome(trial, report, unit, result.category());
        }
        return report instanceof Command.CorrectOutcome correction
                ? objectionToOutcome(trial, report, unit, correction.category())
                : null;
    }

    private static Decision.@Nullable Rejected objectionToEnrolment(Trial trial) {
        if (trial.ended()) {
            return ConductRules.ENDED;
        }
        if (trial.paused()) {
            return Code.TRIAL_PAUSED.because("The trial is paused. Send the enrolment again when it has resumed.");
        }
        int planned = trial.protocol().units();
        return trial.roster().assigned() + trial.roster().waiting() >= planned
                ? Code.TRIAL_FULL.because("The trial has all of its " + planned + " units.")
                : null;
    }

    private static Decision.@Nullable Rejected objectionToOutcome(
            Trial trial, Report report, Unit unit, String category) {
        Outcome outcome = trial.protocol().outcome();
        if (unit.assignment() == null) {
            return Code.NOT_ASSIGNED.because(named(report) + " is still waiting for an arm, so it has no outcome.");
        }
        if (outcome.indexOf(category) < 0) {
            return Code.UNKNOWN_CATEGORY.because(outcome.unknown(category));
        }
        if (report instanceof Command.CorrectOutcome) {
            return unit.observed()
                    ? null
                    : Code.CONFLICTING_OUTCOME.because(named(report) + " has no outcome to correct. Send an outcome.");
        }
        return unit.observed()
                ? Code.CONFLICTING_OUTCOME.because(
                        named(report) + " has another outcome. To replace it, send a correction with a reason.")
                : null;
    }

    private static Decision.Rejected alreadyEnrolled(Report report) {
        return Code.ALREADY_ENROLLED.because(named(report) + " is enrolled already, from another site.");
    }

    private static Decision.Rejected unknownUnit(Report report) {
        return Code.UNKNOWN_UNIT.because(named(report) + " is not known. Check its id, or enrol it first.");
    }

    private static String named(Report report) {
        return "Unit \"" + report.unit() + "\"";
    }
}
