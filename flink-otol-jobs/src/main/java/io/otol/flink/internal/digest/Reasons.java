package io.otol.flink.internal.digest;

import io.otol.flink.record.Origin;
import io.otol.flink.record.Rejection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Rejections, counted by kind of reason, in the order in which each kind first came. */
public final class Reasons {
    private static final int KINDS = 40;
    private static final Pattern PARTICULARS =
            Pattern.compile("'[^']*'|(?<![\\w\\[])-?\\d[\\d.E-]*|(?<=^broken JSON).*");

    public long count;
    public Map<String, Kind> kinds = new LinkedHashMap<>();

    /** The reason and the source are those of the first of its kind. */
    public record Kind(String reason, String source, long count) {}

    /** Returns whether it is the first of its kind. */
    public boolean add(Rejection rejection) {
        count++;
        String reason = rejection.reason();
        String name = PARTICULARS.matcher(reason).replaceAll("_");
        if (kinds.size() >= KINDS && !kinds.containsKey(name)) {
            name = "other reasons";
            reason = name;
        }
        Origin origin = rejection.origin();
        Kind first = new Kind(reason, origin == null ? "" : origin.source(), 1);
        return kinds.merge(name, first, (known, next) -> new Kind(known.reason, known.source, known.count + 1)).count
                == 1;
    }

    public List<Kind> byCount() {
        return kinds.values().stream()
                .sorted(Comparator.comparingLong(Kind::count).reversed())
                .toList();
    }
}
