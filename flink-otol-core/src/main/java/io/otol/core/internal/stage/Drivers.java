package io.otol.core.internal.stage;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Ranks what drives a prediction. */
public final class Drivers {
    private static final int MOST = 100;

    private Drivers() {}

    /** The largest of these standard deviations, as shares of their sum. */
    public static Map<String, Double> ranked(Map<String, Double> drivers) {
        List<Map.Entry<String, Double>> largest = drivers.entrySet().stream()
                .filter(driver -> driver.getValue() > 0 && Double.isFinite(driver.getValue()))
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed().thenComparing(Map.Entry::getKey))
                .limit(MOST)
                .toList();
        double sum = largest.stream().mapToDouble(Map.Entry::getValue).sum();
        Map<String, Double> shares = new LinkedHashMap<>();
        largest.forEach(driver -> shares.put(driver.getKey(), driver.getValue() / sum));
        return shares;
    }
}
