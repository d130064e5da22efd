package dev.stagewise.format.protocol;

import dev.stagewise.format.Document;
import dev.stagewise.format.Problems;
import dev.stagewise.model.Model;
import dev.stagewise.protocol.Category;
import dev.stagewise.protocol.Outcome;
import dev.stagewise.protocol.Spelling;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads a protocol's {@code outcome}. */
final class OutcomeReader {
    static final List<String> KEYS = List.of("name", "categories");
    static final List<String> CATEGORY_KEYS = List.of("name", "aliases");

    private final Problems problems;
    private final Set<String> taken = new HashSet<>();

    private OutcomeReader(Problems problems) {
        this.problems = problems;
    }

    static Outcome read(Document outcome, Problems problems) {
        if (!outcome.isPresent()) {
            throw outcome.expected("the outcome's \"name\" and \"categories\"");
        }
        outcome.allowKeys(problems, KEYS);
        String name = outcome.get("name").optional(problems, Document::name, "outcome");
        Document categories = outcome.get("categories");
        if (categories.size() < 2 || categories.size() > Model.MAX_CATEGORIES) {
            throw categories.problem("an outcome has from 2 categories to the limit of " + Model.MAX_CATEGORIES
                    + ", not " + categories.size() + ".");
        }
        return new Outcome(name, categories.items(new OutcomeReader(problems)::category));
    }

    private Category category(Document category) {
        if (!category.isMap()) {
            return new Category(claim(category), List.of());
        }
        category.allowKeys(problems, CATEGORY_KEYS);
        String name = claim(category.get("name"));
        List<String> aliases = category.get("aliases")
                .optional(
                        problems,
                        given -> given.isList() ? given.items(this::claim) : List.of(claim(given)),
                        List.of());
        return new Category(name, aliases);
    }

    private String claim(Document written) {
        String name = written.name();
        if (name.equals("NA")) {
            problems.add(written.problem("\"NA\" marks a missing outcome in data files. Choose another name."));
        } else if (!taken.add(name)) {
            problems.add(
                    written.problem(Spelling.quote(name) + " is given twice among the categories and their aliases."));
        }
        return name;
    }
}
