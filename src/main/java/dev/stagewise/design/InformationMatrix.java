package dev.stagewise.design;

import org.jspecify.annotations.Nullable;

/** A design's information M = Σ x_i F_i, for each set of {@link Roots}. Its results are means over the sets. */
final class InformationMatrix {
    /** A pivot with a smaller share of the trace than this counts as zero. */
    static final double SINGULAR = 1e-12;

    private static final int SCAN_ROWS = 256;

    private final int sets;
    private final int parameters;
    private final Packed packed;
    private final double[] cells;
    private final double[] factor;
    private boolean inverted;
    private @Nullable Scan scan;

    /** Zero, of the size that these roots need. */
    InformationMatrix(Roots roots) {
        this(roots.sets, roots.parameters, roots.packed, new double[roots.sets * roots.packed.size()]);
    }

    private InformationMatrix(int sets, int parameters, Packed packed, double[] cells) {
        this.sets = sets;
        this.parameters = parameters;
        this.packed = packed;
        this.cells = cells;
        this.factor = new double[cells.length];
    }

    InformationMatrix copy() {
        return new InformationMatrix(sets, parameters, packed, cells.clone());
    }

    void set(InformationMatrix other) {
        System.arraycopy(other.cells, 0, cells, 0, cells.length);
    }

    void add(Roots roots, int arm, double units) {
        for (int set = 0; set < sets; set++) {
            packed.addSquare(cells, set * packed.size(), units, roots.rows, roots.at(set, arm), roots.rank);
        }
    }

    void add(Roots roots, double[] units) {
        for (int arm = 0; arm < units.length; arm++) {
            if (units[arm] != 0) {
                add(roots, arm, units[arm]);
            }
        }
    }

    void add(InformationMatrix other) {
        for (int cell = 0; cell < cells.length; cell++) {
            cells[cell] += other.cells[cell];
        }
    }

    /** Adds units spread evenly over all the arms, whose information is the identity. */
    void addUniform(double units) {
        for (int at = 0; at < cells.length; at += packed.size()) {
            for (int a = 0; a < parameters; a++) {
                cells[at + Packed.diagonal(a)] += units;
            }
        }
    }

    void scale(double by) {
        for (int cell = 0; cell < cells.length; cell++) {
            cells[cell] *= by;
        }
    }

    double meanDiagonal() {
        double sum = 0;
        for (int at = 0; at < cells.length; at += packed.size()) {
            sum += trace(at);
        }
        return sum / sets / parameters;
    }

    /** Factors the matrix, as every method below needs, and returns its log determinant or minus infinity. */
    double logDet() {
        return logDet(SINGULAR);
    }

    /** The same, but minus infinity if any pivot has a smaller share of the trace than this. */
    double logDet(double smallestShare) {
        inverted = false;
        double sum = 0;
        for (int at = 0; at < cells.length && sum > Double.NEGATIVE_INFINITY; at += packed.size()) {
            sum += packed.factor(cells, factor, at, smallestShare * trace(at));
        }
        return sum / sets;
    }

    /** Writes one set's roots in the basis where this matrix is the identity. */
    void standardise(Roots roots, int set, Roots out) {
        invert();
        int at = roots.at(set, 0);
        packed.transform(factor, set * packed.size(), roots.rows, at, out.rows, at, roots.arms * roots.rank);
    }

    /** Each arm's sensitivity d_i = tr(M⁻¹F_i), which is how fast a unit there raises the log determinant. */
    double[] sensitivities(Roots roots) {
        invert();
        double[] d = new double[roots.arms];
        int batch = Math.min(roots.arms, Math.max(1, SCAN_ROWS / roots.rank));
        if (scan == null || scan.capacity() < batch * roots.rank) {
            scan = new Scan(parameters, batch * roots.rank);
        }
        double share = 1.0 / sets;
        for (int set = 0; set < sets; set++) {
            for (int from = 0; from < roots.arms; from += batch) {
                int to = Math.min(from + batch, roots.arms);
                double[] lengths = scan.squaredLengths(
                        factor, set * packed.size(), roots.rows, roots.at(set, from), (to - from) * roots.rank);
                for (int j = 0; j < roots.rank; j++) {
                    for (int arm = from, row = j; arm < to; arm++, row += roots.rank) {
                        d[arm] += share * lengths[row];
                    }
                }
            }
        }
        return d;
    }

    /** tr(M⁻¹A). */
    double sensitivity(InformationMatrix a) {
        invert();
        double sum = 0;
        for (int at = 0; at < cells.length; at += packed.size()) {
            sum += packed.traceOfTransform(factor, a.cells, at);
        }
        return sum / sets;
    }

    private double trace(int at) {
        double trace = 0;
        for (int a = 0; a < parameters; a++) {
            trace += cells[at + Packed.diagonal(a)];
        }
        return trace;
    }

    private void invert() {
        if (!inverted) {
            for (int at = 0; at < cells.length; at += packed.size()) {
                packed.invert(factor, at);
            }
            inverted = true;
        }
    }
}
