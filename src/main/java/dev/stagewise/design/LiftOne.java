package dev.stagewise.design;

import java.util.Arrays;

/**
 * The best approximate design, on any number of arms. Each round scans the arms, brings the most sensitive ones in
 * with lift-one steps, and lets {@link Newton} settle the weights of that working set, which drives the useless arms
 * to exactly zero. It stops on the certificate of a scan of all the arms.
 */
final class LiftOne {
    

    /** Up to this many arms, all are in the working set. */
    private static final int FEW_ARMS = 12;

    /** Past this many arms, several rounds run on a shortlist between one scan and the next. */
    private static final int MANY_ARMS = 2000;

    private static final int MAX_ROUNDS = 2000;
    private static final int MAX_IDLE_ROUNDS = 8;

    private final Problem problem;
    private final Progress progress;
    private final Roots roots;
    private final Box box;
    private final InformationMatrix matrix;
    private double[] d;

    LiftOne(Problem problem) {
        this(problem, Progress.SILENT);
    }

    LiftOne(Problem problem, Progress progress) {
        this.problem = problem;
        this.progress = progress;
        roots = problem.roots;
        box = problem.box;
        matrix = new InformationMatrix(roots);
        d = new double[0];
    }

    /** The solution is singular only if every feasible design is. */
    Solution solve() {
        if (problem.arms() <= FEW_ARMS || box.total == 0) {
            return solveFew();
        }
        return improve(start(), Solution.EXACT_GAP);
    }

    /** Each arm's sensitivity at the solution. */
    double[] sensitivities() {
        return d;
    }

    private Solution solveFew() {
        if (box.total == 0) {
            double[] none = new double[problem.arms()];
            double value = problem.value(none);
            return new Solution(none, value, value);
        }
        Newton newton = new Newton(problem);
        d = newton.derivatives.d;
        return newton.solve(box, box.centre(), Solution.EXACT_GAP, Double.NaN);
    }

    /** Equal weights on scattered arms, and then on whichever arms add what those lack. */
    private double[] start() {
        int p = roots.parameters;
        double[] weights = new double[problem.arms()];
        double[] score = new double[weights.length];
        for (int arm = 0; arm < score.length; arm++) {
            score[arm] = box.upper[arm] > 0 ? Ranking.scatter(arm) : Ranking.NEVER;
        }
        choose(score, p + 1, weights);
        double[] x = fill(weights);
        Problem ridged = problem.withRidge();
        for (int added = 0; added < 2 * p; added++) {
            problem.value(x, matrix);
            if (matrix.logDet(1e-5 / p) > Double.NEGATIVE_INFINITY) {
                break;
            }
            ridged.value(x, matrix);
            score = matrix.sensitivities(roots);
            for (int arm = 0; arm < score.length; arm++) {
                score[arm] = box.upper[arm] > 0 && weights[arm] == 0 ? score[arm] : Ranking.NEVER;
            }
            choose(score, 1, weights);
            x = fill(weights);
        }
        return x;
    }

    /** Gives weight to at least this many of the best arms, and to enough of them to hold all the units. */
    private void choose(double[] score, int count, double[] weights) {
        for (int wanted = count; ; wanted += 1 + wanted / 4) {
            int[] best = Ranking.bestInOrder(score, wanted);
            for (int arm : best) {
                weights[arm] = 1;
            }
            double room = 0;
            for (int arm = 0; arm < weights.length; arm++) {
                room += weights[arm] * box.upper[arm];
            }
            if (room >= box.total || best.length < wanted) {
                return;
            }
        }
    }

    /** Shares the units among the arms that have weight. Of many arms, most are filled, so that few are free. */
    private double[] fill(double[] weights) {
        double[] lower = new double[weights.length];
        double[] upper = new double[weights.length];
        int free = (int) PerArm.sum(weights);
        double left = box.total;
        for (int arm = 0; arm < weights.length; arm++) {
            upper[arm] = weights[arm] * box.upper[arm];
            if (upper[arm] > 0 && free > 4 * roots.parameters && upper[arm] < left) {
                lower[arm] = upper[arm];
                left -= upper[arm];
                free--;
            }
        }
        return new Box(lower, upper, box.total).centre();
    }

    private Solution improve(double[] x, double tolerance) {
        double bestValue = Double.NEGATIVE_INFINITY;
        double bestGap = Double.POSITIVE_INFINITY;
        for (int round = 0, idle = 0; ; round++) {
            double value = problem.value(x, matrix);
            if (value == Double.NEGATIVE_INFINITY) {
                return new Solution(x, value, Double.POSITIVE_INFINITY);
            }
            d = matrix.sensitivities(roots);
            double gap = box.gap(x, d, box.level(d));
            idle = value > bestValue + Problem.TIE || gap < bestGap / 2 ? 0 : idle + 1;
            bestValue = Math.max(bestValue, value);
            bestGap = Math.min(bestGap, gap);
            if (gap <= (round == 0 ? Solution.EXACT_GAP : tolerance) || idle == MAX_IDLE_ROUNDS || round == MAX_ROUNDS) {
                return new Solution(x, value, value + gap);
            }
            progress.report("Searching; the efficiency proven so far", Math.exp(-gap / roots.parameters));
            // Far from the optimum the next scan changes the working set anyway, so precision here would be wasted.
            double enough = Math.max(tolerance / 2, Math.min(gap / 20, gap * gap));
            if (problem.arms() > MANY_ARMS) {
                improveShortlist(x, enough);
            } else {
                improveWorkingSet(x, enough);
            }
        }
    }

    private void improveShortlist(double[] x, double tolerance) {
        int count = Math.max(problem.arms() / 16, MANY_ARMS / 5); int[] shortlist = nearestToChanging(x, count, count);
        if (shortlist.length > problem.arms() / 2) {
            improveWorkingSet(x, tolerance);
            return;
        }
        PerArm.put(
                new LiftOne(problem.within(shortlist, x)).improve(PerArm.pick(x, shortlist), tolerance).x,
                shortlist,
                x);
    }

    private void improveWorkingSet(double[] x, double tolerance) {
        int[] pool = nearestToChanging(x, 64 + 8 * roots.parameters, 2 * roots.parameters);
        boolean[] working = lift(pool, x);
        int[] arms = Arrays.stream(pool).filter(arm -> working[arm]).toArray();
        Problem within = problem.within(arms, x);
        PerArm.put(new Newton(within).solve(within.box, PerArm.pick(x, arms), tolerance, Double.NaN).x, arms, x);
    }

    /** The arms between their bounds, with the most sensitive of the empty arms and the least of the full ones. */
 private int[] nearestToChanging(double[] x, int empty, int mostFull) {
        double[] score = new double[x.length];
        int used = 0;
        for (int arm = 0; arm < x.length; arm++) {
            score[arm] = x[arm] > 0 && x[arm] >= box.upper[arm] ? -d[arm] : Ranking.NEVER;
        }
        int[] full = Ranking.bestInOrder(score, mostFull);
        for (int arm = 0; arm < x.length; arm++) {
            boolean between = x[arm] > 0 && x[arm] < box.upper[arm];
            used += between ? 1 : 0;
            score[arm] = between ? Double.POSITIVE_INFINITY : x[arm] < box.upper[arm] ? d[arm] : Ranking.NEVER;
        }
        for (int arm : full) {
            score[arm] = Double.POSITIVE_INFINITY;
        }
        return Ranking.bestInOrder(score, used + full.length + empty);
    }

    /**
     * Goes through the pool's empty arms, most sensitive first, and lifts each that is still worth it: the arm takes a
     * share z of the pool's n units, and the others shrink in proportion. A lift makes the arm's neighbours less
     * sensitive, so the new arms are spread out. Returns the arms of the working set.
     *
     * <p>With A the pool's information, a = tr(M⁻¹A), D = n d_i and λ = n tr((M⁻¹F_i)²) / d_i, the gain is at least a
     * log(1 − z) + (D / λ) log(1 + zλ). That is largest at z = (D − a) / (D + aλ), which needs no polynomial.
     */
    private boolean[] lift(int[] pool, double[] x) {
        boolean[] working = new boolean[x.length];
        InformationMatrix movable = new InformationMatrix(roots);
        double[] score = new double[pool.length];
        double n = 0;
        double a = 0;
        for (int k = 0; k < pool.length; k++) {
            int arm = pool[k];
            working[arm] = x[arm] > 0;
            score[k] = working[arm] ? Ranking.NEVER : d[arm];
            if (working[arm]) {
                movable.add(roots, arm, x[arm]);
                n += x[arm];
                a += x[arm] * d[arm];
            }
        }
        InformationMatrix fixed = problem.baseWithout(pool, x);
        double first = a;
        int lifts = 0;
        for (int k : Ranking.best(score, pool.length)) {
            int arm = pool[k];
            // The most sensitive arm always joins, or a round could end where it began.
            working[arm] = lifts == 0;
            if (n * d[arm] <= first || lifts == 2 * roots.parameters) {
                break;
            }
            Derivatives now = new Derivatives(roots.select(new int[] {arm}));
            now.at(matrix);
            double lifted = n * now.d[0];
            if (lifted - a > 0.5 * (n * d[arm] - first)) {
                double z =
                        Math.min((lifted - a) / (lifted + a * n * now.curvature(0, 0) / now.d[0]), box.upper[arm] / n);
                for (int other : pool) {
                    x[other] *= 1 - z;
                }
                x[arm] = Math.min(z * n, box.upper[arm]);
                working[arm] = true;
                lifts++;
                movable.scale(1 - z);
                movable.add(roots, arm, x[arm]);
                matrix.set(fixed);
                matrix.add(movable);
                if (matrix.logDet() == Double.NEGATIVE_INFINITY) {
                    break;
                }
                a = matrix.sensitivity(movable);
            }
        }
        return working;
    }
}
