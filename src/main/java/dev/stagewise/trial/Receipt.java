package dev.stagewise.trial;

import org.jspecify.annotations.Nullable;

/** The content of an accepted report: enough to tell its repeat from another report under the same id. */
record Receipt(
        Kind kind,
        String unit,
        @Nullable String site,
        int category,
        @Nullable String reason) {
    enum Kind {
        ENROLMENT,
        OUTCOME,
        CORRECTION,
        WITHDRAWAL
    }

    static Receipt of(Event.Reported event, String unit, @Nullable String site) {
        if (event instanceof Event.OutcomeRecorded outcome) {
            return new Receipt(Kind.OUTCOME, unit, site, outcome.category(), null);
        }
        if (event instanceof Event.OutcomeCorrected correction) {
            return new Receipt(Kind.CORRECTION, unit, site, correction.category(), correction.reason());
        }
        if (event instanceof Event.UnitWithdrawn withdrawal) {
            return new Receipt(Kind.WITHDRAWAL, unit, site, Unit.NO_OUTCOME, withdrawal.reason());
        }
        return new Receipt(Kind.ENROLMENT, unit, site, Unit.NO_OUTCOME, null);
    }
}
