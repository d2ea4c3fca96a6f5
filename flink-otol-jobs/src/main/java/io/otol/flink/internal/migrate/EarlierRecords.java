package io.otol.flink.internal.migrate;

import java.util.List;
import java.util.Map;

/** The stored records that earlier formats wrote shorter. Each format has only added to a record's end. */
public final class EarlierRecords {
    /** All of today's parts. */
    public static final int WHOLE = Integer.MAX_VALUE;

    /** By the record's name: how many of its parts format 1 had, format 2, and so on. */
    private static final Map<String, List<Integer>> PARTS = Map.of(
            "Prediction",
            List.of(12, 14),
            "KeyForecast",
            List.of(7, 7, 10),
            "ModelExport",
            List.of(9, 11, 11),
            "BucketTotals",
            List.of(8, 8, 8),
            "SeriesCursor",
            List.of(3, 3, 3),
            "InputExtent",
            List.of(1, 1, 1),
            "KeyState",
            List.of(1, 2));

    private EarlierRecords() {}

    public static int parts(Class<?> type, int format) {
        List<Integer> byFormat = PARTS.getOrDefault(type.getSimpleName(), List.of());
        return format <= byFormat.size() ? byFormat.get(format - 1) : WHOLE;
    }
}
