package dev.stagewise.format;

import java.util.List;

/**
 * A value as it stands in a YAML or JSON file. An alias shares its anchor's node.
 *
 * @param line counted from 1
 * @param text a scalar as written, so that {@code no} and {@code 007} stay as they are
 * @param children a list's items, or a map's keys and values in turn, repeated keys included
 */
record Node(String source, int line, Kind kind, String text, List<Node> children) {
    enum Kind {
        NOTHING,
        PLAIN,
        QUOTED,
        LIST,
        MAP
    }

    boolean isScalar() {
        return kind == Kind.PLAIN || kind == Kind.QUOTED;
    }
}
