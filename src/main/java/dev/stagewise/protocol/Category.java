package dev.stagewise.protocol;

import java.util.List;

/** A possible outcome, and the codes that stand for it in data. */
public record Category(String name, List<String> aliases) {
    public Category {
        aliases = List.copyOf(aliases);
    }
}
