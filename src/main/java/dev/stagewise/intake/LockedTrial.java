package dev.stagewise.intake;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.stagewise.format.journal.Chain;
import dev.stagewise.format.journal.EventWriter;
import dev.stagewise.format.wire.TrialJson;
import dev.stagewise.store.Changes;
import dev.stagewise.store.Outbox;
import dev.stagewise.trial.Command;
import dev.stagewise.trial.Decision;
import dev.stagewise.trial.Event;
import dev.stagewise.trial.StageDesign;
import dev.stagewise.trial.Trial;
import dev.stagewise.trial.Unit;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A trial whose lock this transaction holds. It journals what the trial decides, and publishes what follows. */
final class LockedTrial {
    private final Trial trial;
    private final Changes changes;
    private final EventWriter writer;
    private final List<Event> unprojected = new ArrayList<>();
    private Chain end;

    LockedTrial(Loaded loaded, Changes changes) {
        this.changes = changes;
        trial = loaded.trial();
        end = loaded.end();
        writer = new EventWriter(trial.protocol());
    }

    Trial trial() {
        return trial;
    }

    Decision run(Command command, String by, Instant time) {
        Trial.Result result = trial.handle(command, time);
        String author = by;
        for (Event event : result.events()) {
            append(writer.write(event), author, time);
            author = Sender.SERVICE;
            if (event instanceof Event.UnitAssigned assigned) {
                publishAssignment(trial.roster().get(assigned.unit()));
            } else if (event instanceof Event.StageOpened opened) {
                StageDesign design = requireNonNull(trial.planning().design(opened.design()));
                changes.publish(Outbox.Topic.DESIGNS, id(), TrialJson.announcement(trial.protocol(), design));
            }
        }
        project(result.events());
        return result.decision();
    }

    void append(ObjectNode body, String by, Instant time) {
        Chain.Entry entry = end.append(time, by, body);
        changes.append(id(), entry);
        end = entry.end();
    }

    void publishAssignment(Unit unit) {
        Unit.Assignment assignment = unit.assignment();
        if (assignment != null) {
            changes.publish(Outbox.Topic.ASSIGNMENTS, id(), TrialJson.assignment(trial.protocol(), unit, assignment));
        }
    }

    /** Has the read tables follow these events when the transaction ends. */
    void project(List<Event> events) {
        unprojected.addAll(events);
    }

    Loaded finish() {
        if (!unprojected.isEmpty()) {
            changes.project(trial, end, unprojected);
        }
        return new Loaded(trial, end);
    }

    private String id() {
        return trial.protocol().id();
    }
}
