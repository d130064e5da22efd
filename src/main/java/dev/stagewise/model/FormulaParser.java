package dev.stagewise.model;

import dev.stagewise.model.Formula.Part;
import dev.stagewise.model.Formula.Term;
import dev.stagewise.model.Formula.Transform;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Reads a formula.
 *
 * <pre>
 * formula = summand {"+" summand}
 * summand = "1" | term {"*" term}
 * term    = part {":" part}
 * part    = "I(" power ")" | power
 * power   = ("log(" name ")" | "sqrt(" name ")" | name) ["^" number]
 * </pre>
 */
final class FormulaParser {
    private static final String OPERATORS = "+*:^()`~";
    private static final Pattern POWER = Pattern.compile("-?\\d{1,3}(\\.\\d{1,17})?(?![\\d.])");
    private static final Pattern NUMBER = Pattern.compile("[-.\\d\\s]*");
    private static final Pattern NO_INTERCEPT = Pattern.compile("0|-\\s*1|.*\\s-\\s*1");

    private final String text;
    private int position;

    FormulaParser(String text) {
        this.text = text;
    }

    /** A factor's name as a formula must write it. */
    static String quoted(String name) {
        boolean bare = name.equals(name.strip())
                && name.chars().noneMatch(letter -> OPERATORS.indexOf(letter) >= 0)
                && !NUMBER.matcher(name).matches()
                && !NO_INTERCEPT.matcher(name).matches();
        return bare ? name : "`" + name + "`";
    }

    List<Term> terms() {
        List<Term> terms = new ArrayList<>();
        if (text.isBlank()) {
            return terms;
        }
        do {
            if (!takeIntercept()) {
                terms.addAll(summand());
                requireFew(terms.size());
            }
        } while (take('+'));
        if (position < text.length()) {
            throw problem("\"" + text.charAt(position) + "\" is not expected at character " + (position + 1)
                    + ". Join terms with +, : or *.");
        }
        return terms;
    }

    private boolean takeIntercept() {
        int start = position;
        if (take('1') && (position == text.length() || text.charAt(position) == '+')) {
            return true;
        }
        position = start;
        return false;
    }

    /** a*b*c is every product of some of the three, the shorter ones first. */
    private List<Term> summand() {
        List<Term> terms = new ArrayList<>();
        do {
            Term next = term();
            List<Term> products = terms.stream().map(term -> times(term, next)).toList();
            terms.add(next);
            terms.addAll(products);
            requireFew(terms.size());
        } while (take('*'));
        terms.sort(Comparator.comparingInt(term -> term.parts().size()));
        return terms;
    }

    private Term term() {
        Term term = new Term(List.of(part(true)));
        while (take(':')) {
            term = times(term, new Term(List.of(part(true))));
            requireFew(term.parts().size());
        }
        return term;
    }

    private Term times(Term left, Term right) {
        for (Part part : right.parts()) {
            if (left.parts().contains(part)) {
                throw problem("it multiplies " + part.written(part.factor()) + " by itself. Write a power with ^.");
            }
        }
        return new Term(
                Stream.concat(left.parts().stream(), right.parts().stream()).toList());
    }

    private Part part(boolean mayWrap) {
        String name = name();
        Transform transform = Transform.NONE;
        if (take('(')) {
            if (name.equals("I") && mayWrap) {
                Part inside = part(false);
                close();
                return inside;
            }
            transform = switch (name) {
                case "log" -> Transform.LOG;
                case "sqrt" -> Transform.SQRT;
                default ->
                    throw problem("\"" + name + "\" is not a function. Use log or sqrt, or put a factor's name"
                            + " that has brackets in `backticks`.");
            };
            name = name();
            close();
        }
        return new Part(name, transform, take('^') ? power() : 1);
    }

    private String name() {
        if (take('`')) {
            int start = text.lastIndexOf('`', position - 1) + 1;
            int end = text.indexOf('`', start);
            if (end <= start) {
                throw problem("a backtick must be followed by a name and another backtick");
            }
            position = end + 1;
            skipSpaces();
            return text.substring(start, end);
        }
        int start = position;
        while (position < text.length() && OPERATORS.indexOf(text.charAt(position)) < 0) {
            position++;
        }
        String name = text.substring(start, position).strip();
        if (NO_INTERCEPT.matcher(name).matches()) {
            throw problem("the intercept cannot be removed: \"specific\" always has one, and \"common\" never has");
        }
        if (NUMBER.matcher(name).matches()) {
            throw problem("a factor's name is expected "
                    + (start == text.length() ? "at its end" : "at character " + (start + 1)));
        }
        return name;
    }

    private double power() {
        Matcher number = POWER.matcher(text).region(position, text.length());
        if (!number.lookingAt() || Double.parseDouble(number.group()) == 0) {
            throw problem("^ must be followed by a number other than 0, as in dose^2");
        }
        position = number.end();
        skipSpaces();
        return Double.parseDouble(number.group());
    }

    private void close() {
        if (!take(')')) {
            throw problem("\")\" is expected at character " + (position + 1)
                    + ". Brackets hold one factor, as in log(dose) or I(dose^2).");
        }
    }

    private boolean take(char wanted) {
        skipSpaces();
        if (position == text.length() || text.charAt(position) != wanted) {
            return false;
        }
        position++;
        skipSpaces();
        return true;
    }

    private void skipSpaces() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
    }

    private void requireFew(int terms) {
        if (terms > Model.MAX_PARAMETERS) {
            throw problem("it has too many terms. The limit is " + Model.MAX_PARAMETERS + " parameters.");
        }
    }

    private BadInputException problem(String cause) {
        String shown = text.length() > 80 ? text.substring(0, 77) + "..." : text;
        String problem = "cannot read the formula \"" + shown + "\": " + cause;
        return new BadInputException(problem.replaceAll("\\p{Cc}", " "));
    }
}
