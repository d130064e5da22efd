package dev.stagewise.format;

import dev.stagewise.protocol.Spelling;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds a name in a list: as it is written or, if only one name fits, in another spelling. */
public final class Lookup {
    private final Map<String, Integer> exact = new HashMap<>();
    private final Map<String, Integer> folded = new HashMap<>();

    public Lookup(List<String> names) {
        for (int index = 0; index < names.size(); index++) {
            exact.put(names.get(index), index);
            folded.merge(Spelling.fold(names.get(index)), index, (first, second) -> -1);
        }
    }

    /** The name's index, or -1. */
    public int indexOf(String text) {
        Integer index = exact.get(text);
        return index != null ? index : folded.getOrDefault(Spelling.fold(text), -1);
    }
}
