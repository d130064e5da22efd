package dev.stagewise.protocol;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/** The ways in which people and their programs write one name or number, and how a message quotes them. */
public final class Spelling {
    private static final Pattern NUMBER = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d{1,4})?");
    private static final Pattern GAPS = Pattern.compile("[\\s_.]++|(?<=\\p{L})-(?=\\p{L})");
    private static final Pattern INVISIBLE = Pattern.compile("\\p{Cf}");
    private static final int LONGEST_NUMBER = 400;
    private static final int LONGEST_QUOTE = 80;
    private static final int MOST_LISTED = 20;
    private static final int MOST_COMPARED = 10_000;

    private Spelling() {}

    /** Without the spaces of any width at its ends. */
    public static String trim(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && isBlank(text.charAt(from))) {
            from++;
        }
        while (from < to && isBlank(text.charAt(to - 1))) {
            to--;
        }
        return text.substring(from, to);
    }

    /**
     * One form for the spellings that differ only in letter case, in the coding of accents, in spaces, underscores, hyphens or
     * dots between words, or in how a number is written.
     */
    public static String fold(String text) {
        String plain = Normalizer.normalize(INVISIBLE.matcher(text).replaceAll(""), Normalizer.Form.NFKC);
        BigDecimal number = number(plain);
        if (number != null) {
            return number.stripTrailingZeros().toString();
        }
        return GAPS.matcher(withPlainDigits(plain).replace('’', '\'').toLowerCase(Locale.ROOT))
                .replaceAll(" ")
                .strip();
    }

    /** The number that the text spells with a decimal point, or null. A typeset minus and full-width digits count. */
    public static @Nullable BigDecimal number(String text) {
        String plain = withPlainDigits(trim(text));
        return plain.length() <= LONGEST_NUMBER && NUMBER.matcher(plain).matches() ? new BigDecimal(plain) : null;
    }

    /** In quotes, cut if it is long, and with control characters spelt out, so that it cannot disturb a message. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().limit(LONGEST_QUOTE).forEach(point -> {
            if (isUnprintable(point)) {
                quoted.append(String.format(Locale.ROOT, "\\u%04x", point));
            } else {
                quoted.appendCodePoint(point);
            }
        });
        return quoted + (text.codePointCount(0, text.length()) > LONGEST_QUOTE ? "…\"" : "\"");
    }

    /** A control character, or half of a surrogate pair. */
    public static boolean isUnprintable(int codePoint) {
        return Character.isISOControl(codePoint) || Character.getType(codePoint) == Character.SURROGATE;
    }

    /** The first few names, quoted. */
    public static String list(Collection<String> names) {
        return names.stream().limit(MOST_LISTED).map(Spelling::quote).collect(Collectors.joining(", "))
                + (names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "");
    }

    /** A sentence that offers the name nearest to the text or, if none is near, lists the names. */
    public static String suggest(String text, Collection<String> names) {
        String near = nearest(text, names);
        return near == null ? "Use one of " + list(names) + "." : "Did you mean " + quote(near) + "?";
    }

    /** The name of which the text looks like a misspelling, or null. */
    public static @Nullable String nearest(String text, Collection<String> names) {
        String wanted = fold(text);
        String nearest = null;
        int least = Math.min(4, (wanted.length() + 1) / 3) + 1;
        if (names.size() <= MOST_COMPARED) {
            for (String name : names) {
                int distance = least == 0 ? -1 : new LevenshteinDistance(least - 1).apply(wanted, fold(name));
                if (distance >= 0) {
                    least = distance;
                    nearest = name;
                }
            }
        }
        return nearest;
    }

    private static String withPlainDigits(String text) {
        char[] letters = text.toCharArray();
        for (int index = 0; index < letters.length; index++) {
            char letter = letters[index];
            if (letter == '−' || letter == '–' || letter == '‐') {
                letters[index] = '-';
            } else if (letter >= '＋' && letter <= '９') {
                letters[index] = (char) (letter - '＋' + '+');
            }
        }
        return new String(letters);
    }

    private static boolean isBlank(char letter) {
        return Character.isWhitespace(letter)
                || Character.isSpaceChar(letter)
                || letter == 0x200B // zero-width space
                || letter == 0xFEFF; // a byte-order mark, where two files were joined
    }
}
