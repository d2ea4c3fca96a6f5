package io.otol.flink.internal.digest;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.Example;
import io.otol.core.Metrics;
import io.otol.core.Outcome;
import io.otol.core.Outlook;
import io.otol.core.Scorer;
import io.otol.core.Skill;
import io.otol.core.Weights;
import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** What a stretch of a run came to. Learners each fill small ones, and one operator adds them up. */
@TypeInfo(Digest.Codec.class)
public final class Digest {
    /** How many keys' predictions are followed; the report shows the largest of them. */
    public static final int TRACED_KEYS = 8;

    /** The most that a user may name instead. */
    public static final int MOST_NAMED_KEYS = 24;

    private static final int STRETCHES = 240;

    /** All that were read, whether they became events, labels, parts of a bucket or rejections. A source's digest has nothing else. */
    public long records;

    public Totals totals = new Totals();

    /** The totals again, cut into stretches of about equal length, for the curves. */
    public List<Totals> stretches = new ArrayList<>();

    public long stretchLength = 1;
    public Map<String, Trace> traces = new LinkedHashMap<>();

    /** The keys that the user wants drawn; none for a few large ones. */
    public List<String> namedKeys = List.of();

    public ForecastTotals forecasts = new ForecastTotals();

    public Incidents incidents = new Incidents();

    /** The best too, but stored under this name. */
    public Standings worst = new Standings();

    public KeyRatios ratios = new KeyRatios();

    /** Reasons to doubt the figures. */
    public Set<String> caveats = new TreeSet<>();

    public Confusion confusion = new Confusion();
    public Reasons rejected = new Reasons();

    /** The settings that these figures belong to. */
    public Map<String, String> structure = Map.of();

    public void learned(Outcome outcome, double label, Example example) {
        totals.scorer.add(outcome);
        totals.dateFrom(example);
        forecasts.checked(outcome);
    }

    /** Keeps the prediction of a traced key, which has this size. */
    public void follow(String key, double size, Outcome outcome, double label, Example example) {
        trace(key).size = size;
        trace(key).add(Trace.Point.of(outcome, label, example));
    }

    public void classified(Outcome outcome, String label, Example example) {
        totals.scorer.add(outcome);
        totals.dateFrom(example);
        confusion.add(label, outcome.forecast().label(), 1);
    }

    /**
     * Takes in a key's standing. Its last replaces all before it.
     *
     * @param bin where the {@link KeyRatios} have counted the key so far
     * @return where they count it now
     */
    public short measured(String key, Metrics metrics, short bin, boolean last) {
        Skill warm = metrics.warm();
        if (Double.isNaN(warm.loss())) {
            return bin;
        }
        Standings.Standing standing = new Standings.Standing(
                key, metrics.t(), warm.loss(), metrics.recentLoss(), warm.naive(), warm.naiveLoss(), metrics.drifts());
        worst.add(standing, last);
        return ratios.move(bin, standing.ratio());
    }

    /** Keeps a traced key's most important inputs. */
    public void weighed(String key, long t, Weights weights) {
        trace(key).rankedAt = t;
        trace(key).keepLargest(weights);
    }

    /** Keeps the start of a traced key's latest forecast. */
    public void forecast(String key, long t, List<Outlook> outlooks) {
        trace(key).keepForecast(outlooks, t);
    }

    public void add(Digest piece) {
        if (piece.records > 0) {
            records += piece.records;
            return;
        }
        totals.add(piece.totals);
        confusion.add(piece.confusion);
        ratios.add(piece.ratios);
        caveats.addAll(piece.caveats);
        if (piece.totals.learned() > 0) {
            extendCurves(piece.totals);
        }
        forecasts.add(piece.forecasts);
        incidents.add(piece.incidents);
        namedKeys = piece.namedKeys;
        piece.traces.forEach((key, trace) -> trace(key).add(trace));
        if (namedKeys.isEmpty()) {
            largestTraces().stream()
                    .skip(TRACED_KEYS)
                    .map(Map.Entry::getKey)
                    .toList()
                    .forEach(traces::remove);
        } else {
            traces.keySet().retainAll(namedKeys);
        }
        piece.worst.standings.forEach(standing -> worst.add(standing, piece.worst.last));
    }

    public Verdict verdict() {
        return Verdict.of(scorers());
    }

    /** Empty unless events had a baseline. */
    public Optional<Verdict> baselineVerdict() {
        return Double.isNaN(totals.scorer.skill().baselineLoss())
                ? Optional.empty()
                : Optional.of(Verdict.againstBaseline(scorers()));
    }

    public List<Scorer> scorers() {
        return stretches.stream().map(stretch -> stretch.scorer).toList();
    }

    /** The largest first, and of one size the busiest. */
    public List<Map.Entry<String, Trace>> largestTraces() {
        return traces.entrySet().stream()
                .sorted(Map.Entry.<String, Trace>comparingByValue(Comparator.<Trace>comparingDouble(trace -> trace.size)
                                .thenComparingLong(trace -> Math.max(trace.lastRound(), trace.rankedAt)))
                        .reversed())
                .toList();
    }

    private Trace trace(String key) {
        return traces.computeIfAbsent(key, unused -> new Trace());
    }

    private void extendCurves(Totals more) {
        if (stretches.isEmpty() || stretches.get(stretches.size() - 1).learned() >= stretchLength) {
            stretches.add(new Totals());
        }
        stretches.get(stretches.size() - 1).add(more);
        if (stretches.size() > STRETCHES) {
            List<Totals> shorter = stretches;
            stretches = new ArrayList<>();
            stretchLength *= 2;
            shorter.forEach(this::extendCurves);
        }
    }

    /** JSON, so that a later version can add figures. */
    public static final class Codec extends SelfTyped<Digest> {
        private static final ObjectMapper JSON = new ObjectMapper();

        public Codec() {
            super(Digest.class);
        }

        @Override
        public void write(Digest digest, DataOutputView out) throws IOException {
            Wire.writeBytes(JSON.writeValueAsBytes(digest), out);
        }

        @Override
        public Digest read(DataInputView in) throws IOException {
            return JSON.readValue(Wire.readBytes(in), Digest.class);
        }
    }
}
