package io.otol.flink.internal.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.record.Event;
import io.otol.flink.testing.OptionsBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whether a key is stored as its events, as its model, or as a snapshot and the events since, it says the same to the last bit. */
class BackendsTest {
    private static final int KEYS = 30;
    private static final int EVENTS = 700;

    /** The sizes of RocksDB's cache, and null for the heap. The job moves on to the next through a savepoint. */
    private static final List<String> MOVES = Arrays.asList("0", null, "60kb", "0", "1gb", null, "0");

    /** Some keys are busy and some stay young. Some events have no label, and some are refused. */
    private static List<Event> events(String shape, boolean hasLateLabels) {
        Random random = new Random(1);
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < EVENTS; i++) {
            String key = "k" + (int) Math.pow(KEYS, random.nextDouble());
            double[] x = random.doubles(32, -1, 1).toArray();
            x[1] = i % 97 == 96 ? Double.POSITIVE_INFINITY : x[1];
            Features features = switch (shape) {
                case "sparse" -> Features.sparse(new String[] {"n" + i % 7, "m" + i % 50}, Arrays.copyOf(x, 2));
                case "named", "classes" ->
                    Features.builder()
                            .number("a", x[0])
                            .number(i % 5 == 0 ? "c" : "b", x[1])
                            .category("shop", "s" + i % 3)
                            .text("note", "w" + i % 11 + " more")
                            .build();
                default -> Features.of(x);
            };
            double label = shape.equals("signs") ? Math.signum(x[0]) : 3 * x[0] + x[2] + 5;
            Event event = shape.equals("classes")
                    ? Event.labelled(key, features, "c" + Math.round(label))
                    : Event.labelled(key, features, label);
            long time = Duration.ofHours(480_000 + i).toMillis();
            if (hasLateLabels && i % 3 != 0) {
                events.add(
                        Math.max(0, events.size() - 9),
                        Event.unlabelled(key, features).withId("e" + i));
                events.add(new Event(
                        key, "e" + i, Event.NO_TIME, null, event.label(), event.labelText(), null, Map.of(), null));
            } else {
                Event sent = i % 10 == 9 ? Event.unlabelled(key, features) : event;
                events.add(shape.equals("timed") ? sent.withTime(time) : sent);
            }
        }
        return events;
    }

    private static List<Object> run(OptionsBuilder options, List<Event> events, List<String> moves) throws Exception {
        List<Object> predictions = new ArrayList<>();
        List<Object> others = new ArrayList<>();
        OperatorSubtaskState state = null;
        for (int move = 0; move < moves.size(); move++) {
            try (Harness harness = new Harness(options, state, moves.get(move))) {
                harness.send(
                        events.subList(move * events.size() / moves.size(), (move + 1) * events.size() / moves.size())
                                .toArray(Event[]::new));
                if (move + 1 < moves.size()) {
                    state = harness.savepoint();
                } else {
                    harness.end();
                    harness.side(SideOutputs.of(Channels.MODELS))
                            .forEach(model -> others.add(HexFormat.of().formatHex(model.state())));
                }
                predictions.addAll(harness.predictions());
                harness.side(SideOutputs.of(Channels.FORECASTS)).forEach(step -> others.add(step.toString()));
                harness.side(SideOutputs.of(Channels.ALERTS)).forEach(alert -> others.add(alert.toString()));
                others.addAll(harness.reasons());
            }
        }
        assertThat(predictions).hasSizeGreaterThan(EVENTS * 9 / 10);
        predictions.addAll(others.stream().sorted().toList());
        return predictions;
    }

    private static void assertSameThroughMoves(OptionsBuilder options, List<Event> events) throws Exception {
        assertThat(run(options, events, MOVES)).isEqualTo(run(options, events, Arrays.asList((String) null)));
    }

    @ParameterizedTest
    @CsvSource({
        "dense, algorithm auto, false",
        "dense, algorithm auto, true",
        "dense, algorithm d-ogd, true",
        "dense, algorithm ot-ons, false",
        "dense, algorithm ot-ogd hidden 4, false",
        "dense, trees on, false",
        "signs, task classification, true",
        "named, algorithm auto, true",
        "sparse, algorithm auto, false",
        "classes, task multiclass, true",
        "timed, algorithm auto, false",
        "timed, sensitivity high, false",
        "timed, quantiles 0.9, false"
    })
    void throughEvictionAndSavepointsOnEitherBackend(String shape, String settings, boolean hasLateLabels)
            throws Exception {
        OptionsBuilder options = Harness.options(settings.split(" ", -1));
        options.waitsForLabels = hasLateLabels;

        assertSameThroughMoves(options, events(shape, hasLateLabels));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3})
    void alsoWithLabelsHeldBackAndWithForecasts(int steps) throws Exception {
        OptionsBuilder options = Harness.options();
        options.labelDelay = Duration.ofHours(12);
        options.forecastSteps = steps;

        assertSameThroughMoves(options, events("timed", false));
    }

    /** Else a change of settings would rewrite the past of the keys that happen to be stored as events. */
    @ParameterizedTest
    @ValueSource(ints = {3, 8})
    void storedEventsAreReplayedWithTheSettingsThatTheyWereLearnedWith(int each) throws Exception {
        OptionsBuilder before = Harness.options("algorithm", "ot-ons", "step", "0.5");
        OptionsBuilder after = Harness.options("algorithm", "ot-ons", "step", "0.01");
        Random random = new Random(2);
        Event[] events = IntStream.range(0, 3 * each)
                .mapToObj(i -> Event.labelled(
                        "k" + i % 3, Features.of(random.doubles(32).toArray()), i))
                .toArray(Event[]::new);
        LearnerSpec spec = before.build().spec();
        Model plain = spec.newModel("k2");
        Arrays.stream(events)
                .filter(event -> event.key().equals("k2"))
                .forEach(event -> plain.learn(event.example(), event.label()));
        Model expected = Model.fromBytes(after.build().spec(), "k2", plain.toBytes(null), null);
        OperatorSubtaskState state;
        try (Harness harness = new Harness(before, null, "0")) {
            harness.send(events);
            state = harness.savepoint();
        }

        try (Harness harness = new Harness(after, state, "0")) {
            harness.send(events);

            assertThat(harness.predictions().stream()
                            .filter(made -> made.key().equals("k2"))
                            .map(made -> made.prediction()))
                    .containsExactlyElementsOf(Arrays.stream(events)
                            .filter(event -> event.key().equals("k2"))
                            .map(event -> expected.learn(event.example(), event.label())
                                    .forecast()
                                    .prediction())
                            .toList());
        }
    }
}
