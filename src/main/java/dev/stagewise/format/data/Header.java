package dev.stagewise.format.data;

import dev.stagewise.protocol.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A row read as the names of columns. */
final class Header {
    /** The service's list of units starts so. Its own columns must not pass for a factor or outcome of their name. */
    private static final List<String> UNIT_LIST = List.of("unit", "site", "status", "arm", "stage");

    private final List<String> names;
    private final Map<String, List<Integer>> exact = new HashMap<>();
    private final Map<String, List<Integer>> loose = new HashMap<>();

    /** A column that has one of the sought names exactly is never taken for another spelling of a second one. */
    Header(List<String> names, Set<String> sought) {
        this.names = names;
        boolean unitList = names.size() == UNIT_LIST.size() + 1
                && names.subList(0, UNIT_LIST.size()).equals(UNIT_LIST);
        for (int column = 0; column < names.size(); column++) {
            String name = names.get(column);
            if (name.isEmpty() || (unitList && (column == 1 || column == 2 || column == 4))) {
                continue;
            }
            if (sought.contains(name)) {
                add(exact, name, column);
            } else {
                add(loose, Spelling.fold(name), column);
                if (name.length() > 1 && name.charAt(0) == 'X' && Character.isDigit(name.charAt(1))) {
                    add(loose, Spelling.fold(name.substring(1)), column); // R's name for a column headed by a number
                }
            }
        }
    }

    private static void add(Map<String, List<Integer>> columns, String name, int column) {
        columns.computeIfAbsent(name, unseen -> new ArrayList<>()).add(column);
    }

    List<String> names() {
        return names;
    }

    boolean has(String name) {
        return exact.containsKey(name) || loose.containsKey(Spelling.fold(name));
    }

    /** The columns that have any of these names. */
    List<Integer> find(Collection<String> synonyms) {
        List<Integer> columns = new ArrayList<>();
        for (String name : synonyms) {
            columns.addAll(exact.getOrDefault(name, List.of()));
            columns.addAll(loose.getOrDefault(Spelling.fold(name), List.of()));
        }
        return columns.stream().distinct().sorted().toList();
    }
}
