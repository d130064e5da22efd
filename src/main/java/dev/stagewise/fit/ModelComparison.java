package dev.stagewise.fit;

import dev.stagewise.model.BadInputException;
import dev.stagewise.model.Counts;
import dev.stagewise.model.Formula;
import dev.stagewise.model.Link;
import dev.stagewise.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * A model's terms under the four links and each odds structure, ranked by AIC.
 *
 * @param ranked best first
 * @param notes a sentence for each odds structure that could not be fitted
 */
public record ModelComparison(List<Candidate> ranked, List<String> notes) {
    /** The odds are {@code po} (all terms common), {@code npo} (all specific) or {@code ppo} (the model's own split). */
    public record Candidate(Link link, String odds, Estimate estimate) {}

    private record Structure(String odds, List<Formula> specific, Formula common) {}

    public static ModelComparison of(Model model, Counts counts) {
        model.requireIdentified();
        List<Candidate> candidates = new ArrayList<>();
        List<String> notes = new ArrayList<>();
        for (Structure structure : structures(model)) {
            try {
                for (Link link : Link.values()) {
                    Model variant =
                            Model.of(link, model.categories(), model.arms(), structure.specific(), structure.common());
                    candidates.add(new Candidate(link, structure.odds(), Estimator.fit(variant, counts)));
                }
            } catch (BadInputException e) {
                notes.add("The " + structure.odds() + " models are left out: " + e.getMessage());
            }
        }
        // Some pairs are one model in two forms. Rounding must not decide their order.
        candidates.sort(
                Comparator.comparingDouble(each -> Math.rint(each.estimate().aic() * 1e6)));
        return new ModelComparison(List.copyOf(candidates), List.copyOf(notes));
    }

    private static List<Structure> structures(Model model) {
        List<Formula> intercepts = Collections.nCopies(model.categories() - 1, Formula.NONE);
        List<Formula> all = new ArrayList<>(model.specific());
        all.add(model.common());
        List<Formula> allSpecific = model.specific().stream()
                .map(own -> Formula.union(List.of(own, model.common())))
                .toList();
        List<Structure> structures = new ArrayList<>();
        structures.add(new Structure("po", intercepts, Formula.union(all)));
        structures.add(new Structure("npo", allSpecific, Formula.NONE));
        if (!model.specific().equals(intercepts) && !model.common().equals(Formula.NONE)) {
            structures.add(new Structure("ppo", model.specific(), model.common()));
        }
        return structures;
    }
}
