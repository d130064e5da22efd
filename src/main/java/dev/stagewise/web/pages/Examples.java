package dev.stagewise.web.pages;

import dev.stagewise.format.Bytes;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The example files in the jar, ready to send to the service. */
public final class Examples {
    private static final Pattern PROTOCOL_FILE = Pattern.compile("(?m)^protocol: (\\S+)\\.yaml\\R");

    private Examples() {}

    /** The service reads no files, so a study ends with the protocol that it names, without its comments. */
    public static String text(String name) {
        String text = Bytes.resource("/examples/" + name + ".yaml");
        Matcher file = PROTOCOL_FILE.matcher(text);
        if (!file.find()) {
            return text;
        }
        String protocol = text(file.group(1))
                .lines()
                .map(line -> line.replaceFirst("\\s*#.*", ""))
                .filter(line -> !line.isBlank())
                .collect(Collectors.joining("\n  ", "protocol:\n  ", "\n"));
        return file.replaceFirst("") + protocol;
    }

    /** The data of an editor that starts with the chosen example, or with the first. */
    static Map<String, ?> editor(List<String> names, String chosen) {
        String name = names.contains(chosen) ? chosen : names.get(0);
        return Map.of("examples", names, "example", name, "text", text(name));
    }
}
