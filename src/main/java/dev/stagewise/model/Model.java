package dev.stagewise.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A multinomial logit model on a set of arms. Logit j of arm i is η_ij = h_j(i)·β_j + h_c(i)·ζ, or η_i = X_i θ, and one
 * unit there has the information F_i = X_iᵀ U_i X_i. Proportional, partial and non-proportional odds differ only in
 * which terms are specific (h_j) and which common (h_c).
 */
public final class Model {
    static final int MAX_PARAMETERS = 200;
    public static final int MAX_CATEGORIES = 20;

    /** Of arms × categories × parameters, times the draws of a Bayesian design. */
    public static final long MAX_CELLS = 100_000_000;

    private final Link link;
    private final int logits;
    private final Arms arms;
    private final List<Formula> specific;
    private final Formula common;
    private final List<Predictor> predictors = new ArrayList<>();
    private final List<String> names = new ArrayList<>();
    private final Basis basis;
    private final Span spanOfAllArms;

    private Model(Link link, Arms arms, List<Formula> specific, Formula common) {
        this.link = link;
        this.logits = specific.size();
        this.arms = arms;
        this.specific = specific;
        this.common = common;
        Map<Formula, List<Predictor>> byFormula = new HashMap<>();
        List<List<Predictor>> blocks = new ArrayList<>();
        for (Formula formula : specific) {
            List<Predictor> block = byFormula.computeIfAbsent(formula, this::withIntercept);
            blocks.add(block);
            predictors.addAll(block);
            block.forEach(predictor -> names.add(predictor.name() + "[" + blocks.size() + "]"));
        }
        List<Predictor> commonBlock = Predictor.of(common, arms);
        predictors.addAll(commonBlock);
        commonBlock.forEach(predictor -> names.add(predictor.name()));
        basis = new Basis(arms, blocks, commonBlock);
        spanOfAllArms = span(arm -> true);
    }

    /** Takes a specific formula for each logit. The arms need not identify the model: see {@link #requireIdentified}. */
    public static Model of(Link link, int categories, Arms arms, List<Formula> specific, Formula common) {
        if (categories < 2 || categories > MAX_CATEGORIES) {
            throw new BadInputException(
                    "an outcome needs from 2 to " + MAX_CATEGORIES + " categories, not " + categories);
        }
        if (specific.size() != categories - 1) {
            throw new BadInputException(categories + " categories have " + (categories - 1) + " logits, but there are "
                    + specific.size() + " specific formulas. Give one formula for all, or one for each.");
        }
        double parameters = Predictor.count(common, arms);
        for (Formula formula : specific) {
            parameters += 1 + Predictor.count(formula, arms);
        }
        if (parameters > MAX_PARAMETERS) {
            throw new BadInputException(
                    "the model has " + Prose.grouped(parameters) + " parameters, and the limit is " + MAX_PARAMETERS);
        }
        double size = parameters * categories * arms.size();
        if (size > MAX_CELLS) {
            throw new BadInputException("arms × categories × parameters is " + Prose.grouped(size)
                    + ", and the limit is " + Prose.grouped(MAX_CELLS) + ". Use fewer arms or fewer terms.");
        }
        return new Model(link, arms, List.copyOf(specific), common);
    }

    private List<Predictor> withIntercept(Formula formula) {
        List<Predictor> block = new ArrayList<>(List.of(Predictor.INTERCEPT));
        block.addAll(Predictor.of(formula, arms));
        return block;
    }

    public Link link() {
        return link;
    }

    public Arms arms() {
        return arms;
    }

    public int categories() {
        return logits + 1;
    }

    public int parameters() {
        return predictors.size();
    }

    public List<String> parameterNames() {
        return List.copyOf(names);
    }

    public boolean isIntercept(int parameter) {
        return predictors.get(parameter).equals(Predictor.INTERCEPT);
    }

    public List<Formula> specific() {
        return specific;
    }

    public Formula common() {
        return common;
    }

    public Basis basis() {
        return basis;
    }

    /** Refuses a model that all the arms together do not identify, naming the terms that cannot be told apart. */
    public void requireIdentified() {
        if (!spanOfAllArms.isFull()) {
            throw Confounding.refusal(basis, predictors, spanOfAllArms.complement());
        }
    }

    /** Whether units on just these arms give positive definite information. */
    public boolean identifiedBy(IntPredicate usedArm) {
        return spanOfAllArms.isFull() && span(usedArm).isFull();
    }

    private Span span(IntPredicate usedArm) {
        return Span.of(parameters(), basis.tolerance(), arms.size(), arm -> usedArm.test(arm) ? rows(arm) : List.of());
    }

    List<double[]> rows(int arm) {
        List<double[]> rows = new ArrayList<>(logits);
        for (int j = 0; j < logits; j++) {
            rows.add(basis.row(arm, j, -1));
        }
        return rows;
    }

    /** Refuses parameters of the wrong length, listing the names. */
    public void requireLength(Parameters parameters) {
        if (parameters.size() != parameters()) {
            throw new BadInputException("there are " + parameters.size() + " values, but the model has " + parameters()
                    + " parameters: " + String.join(", ", names));
        }
    }

    /** Whether every category has a positive probability at the arm. Only the cumulative link can fail this. */
    public boolean inDesignSpace(Parameters parameters, int arm) {
        return link.allows(logits(parameters, arm));
    }

    /** The probability of each category, at an arm {@linkplain #inDesignSpace in the design space}. */
    public double[] probabilities(Parameters parameters, int arm) {
        double[] eta = logits(parameters, arm);
        if (!link.allows(eta)) {
            throw new BadInputException("the cumulative logits do not rise from each category to the next at arm \""
                    + arms.name(arm) + "\", so it has no probabilities");
        }
        double[] pi = new double[categories()];
        link.probabilities(eta, pi);
        return pi;
    }

    public double[] logits(Parameters parameters, int arm) {
        requireLength(parameters);
        double[] eta = new double[logits];
        Arrays.fill(eta, sum(logits, parameters, arm));
        for (int j = 0; j < logits; j++) {
            eta[j] += sum(j, parameters, arm);
        }
        return eta;
    }

    private double sum(int block, Parameters parameters, int arm) {
        double sum = 0;
        for (int k = basis.start(block); k < basis.start(block + 1); k++) {
            sum += predictors.get(k).at(arms, arm) * parameters.get(k);
        }
        return sum;
    }

    /** The same parameters in the inner {@link Basis}. */
    public double[] toInner(Parameters parameters) {
        requireLength(parameters);
        return basis.toInner(parameters.toArray());
    }

    /** What to add to the log determinant of an inner information matrix to have it in the user's units. */
    public double logDetOffset() {
        return basis.logDetOffset();
    }

    /**
     * Writes for each arm of a range the (J − 1) × p row-major R_i with inner information F_i = R_iᵀ R_i. An arm outside
     * the design space gets zeros. Returns whether all the arms were inside.
     */
    public boolean informationRoots(double[] inner, int fromArm, int toArm, double[] out, int offset) {
        int p = parameters();
        double[] eta = new double[logits];
        double[] pi = new double[logits + 1];
        double[] root = new double[logits * logits];
        boolean allInside = true;
        for (int arm = fromArm, at = offset; arm < toArm; arm++, at += logits * p) {
            basis.logits(inner, arm, eta);
            if (link.allows(eta)) {
                link.root(eta, pi, root);
                for (int j = 0; j < logits; j++) {
                    basis.combine(arm, root, j * logits, out, at + j * p);
                }
            } else {
                Arrays.fill(out, at, at + logits * p, 0);
                allInside = false;
            }
        }
        return allInside;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Model that
                && link == that.link
                && specific.equals(that.specific)
                && common.equals(that.common)
                && arms.equals(that.arms);
    }

    @Override
    public int hashCode() {
        return Objects.hash(link, specific, common, arms);
    }

    @Override
    public String toString() {
        return link.label() + ", specific " + specific + ", common " + common + ", " + arms;
    }
}
