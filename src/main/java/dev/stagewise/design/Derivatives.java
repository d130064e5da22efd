package dev.stagewise.design;

/** The first two derivatives of the log determinant with respect to the units of a few arms, at one design. */
final class Derivatives {
    /** The sensitivities, d_i = tr(M⁻¹F_i). */
    final double[] d;

    /** The roots, in the basis where M is the identity. */
    final Roots standard;

    private final Roots roots;
    private final double[] largest;

    Derivatives(Roots roots) {
        this.roots = roots;
        standard = new Roots(roots.sets, roots.arms, roots.rank, roots.parameters);
        d = new double[roots.arms];
        largest = new double[roots.arms];
    }

    /** Moves to the design with this factored information. */
    void at(InformationMatrix matrix) {
        for (int set = 0; set < roots.sets; set++) {
            matrix.standardise(roots, set, standard);
            for (int arm = 0; arm < roots.arms; arm++) {
                double inSet = roots.packed.squaredNorm(standard.rows, standard.at(set, arm), roots.rank);
                d[arm] = inSet / roots.sets + (set == 0 ? 0 : d[arm]);
                largest[arm] = set == 0 ? inSet : Math.max(largest[arm], inSet);
            }
        }
    }

    /** The arm's largest sensitivity in any one set. */
    double largestSensitivity(int arm) {
        return largest[arm];
    }

    /** Minus the second derivative: tr(M⁻¹F_i M⁻¹F_j). */
    double curvature(int i, int j) {
        double sum = 0;
        for (int set = 0; set < roots.sets; set++) {
            sum += roots.packed.squaredProduct(standard.rows, standard.at(set, i), standard.at(set, j), roots.rank);
        }
        return sum / roots.sets;
    }
}
