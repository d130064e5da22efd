package dev.stagewise.format.html;

import static dev.stagewise.format.html.Numbers.significant;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** A study's figure with its Monte Carlo error, such as "0.154 ± 0.002". */
final class MonteCarlo {
    private MonteCarlo() {}

    static String share(JsonNode owner, String key) {
        return withError(owner.path(key), owner.path(key + "Se"), Numbers::percent);
    }

    static String mean(JsonNode mean, DoubleFunction<String> format) {
        return withError(mean.path("value"), mean.path("se"), format);
    }

    static String withError(JsonNode value, JsonNode error, DoubleFunction<String> format) {
        if (!value.isNumber()) {
            return Numbers.NONE;
        }
        String text = format.apply(value.asDouble());
        double size = error.asDouble() * (text.endsWith("%") ? 100 : 1);
        if (text.contains("e")) {
            return text + " ± " + significant(size, 1);
        }
        // An error too small to show in the value's own decimals is left out.
        int decimals = text.replaceAll("^[^.]*\\.?|%", "").length();
        String margin = String.format(Locale.ROOT, "%." + decimals + "f", size);
        return margin.matches("[0.]+") ? text : text + " ± " + margin;
    }
}
