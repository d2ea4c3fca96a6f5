package io.otol.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The made-up streams behind the goldens of layout 2 and later. A change here would void them. */
enum StoredStream {
    /** Wide arrays in a world that stands still until it is stored: it has sleepers and a batch, and then a drift. */
    SLEEPERS("", "k", 703),
    /** Hours, names, a category, words and trees. */
    EVERYTHING("zone=Europe/Berlin", "", 200),
    QUANTILE("loss=quantile:0.9", "k", 200),
    TWO_CLASSES("task=classification", "k", 260),
    MANY_CLASSES("task=multiclass", "k", 60),
    SPARSE("", "k", 60),
    /** Hours without seasons, so that its forecast is a flat line. */
    CHOSEN("algorithm=ot-ons", "k", 60),
    CHOSEN_WITH_SEASONS("algorithm=d-ogd seasons=day,week,year", "k", 60),
    CUSTOM("", "k", 20),

    /** So young that the safety net's rivals have a say. */
    YOUNG(3, "", "k", 12),
    COUNTS(3, "loss=poisson coverage=0.99", "k", 60),
    HEDGED(3, "preset=theory radius=3 gradient-bound=1e4", "k", 60),

    /** A feature changes its unit, and it is stored while a challenger is on trial. */
    CHALLENGED(3, "", "k", 400),
    /** Trees with a column for each forecast of three periods. */
    THREE_PERIODS(3, "seasons=day,week,year", "", 200),

    /** Every monitor, each under its tag. */
    MONITORED(4, "coverage=0.95", "k", 260),
    /** Holidays, quantiles, a history with features, open forecasts, and a plan that waits. */
    PLANNED(4, "forecast=30 quantiles=0.1,0.9 bounds=-50:50", "k", 260),
    /** Stored while an alert is open. */
    ALERTED(4, "sensitivity=high", "k", 260);
    static final ObjectCodec CODEC = new ObjectCodec() {
        @Override
        public byte[] encode(Object value) {
            return Double.toHexString(((Level) value).level).getBytes(UTF_8);
        }

        @Override
        public Object decode(byte[] bytes) {
            Level learner = new Level();
            learner.level = Double.parseDouble(new String(bytes, UTF_8));
            return learner;
        }
    };

    private static final int NEXT_EVENTS = 60;
    private static final long HOUR = Duration.ofHours(1).toMillis();

    final int layout;
    final String key;

    private final String settings;

    /** This event is predicted before the model is stored, and its label comes afterwards. */
    final int waiting;

    private static final class Level implements CustomLearner {
        private double level;

        @Override
        public double predict(double[] features) {
            return level;
        }

        @Override
        public void learn(double[] features, double label, double importance) {
            level += (label - level) / 4;
        }
    }

    StoredStream(String settings, String key, int waiting) {
        this(2, settings, key, waiting);
    }

    StoredStream(int layout, String settings, String key, int waiting) {
        this.layout = layout;
        this.settings = settings;
        this.key = key;
        this.waiting = waiting;
    }

    LearnerSpec spec() {
        return this == CUSTOM
                ? LearnerSpec.builder().learner(Level::new).build()
                : this == PLANNED
                        ? Specs.builder(settings)
                                .holidays(date -> date.getDayOfMonth() % 9 == 0 ? "ninth" : null)
                                .build()
                        : Specs.of(settings);
    }

    String file() {
        return "v" + layout + "/" + name().toLowerCase(Locale.ROOT).replace('_', '-') + ".json";
    }

    private Example example(int event) {
        double[] x = GoldenStream.values(event);
        long time = (480_000L + event) * HOUR;
        return switch (this) {
            case SLEEPERS ->
                Specs.example(DoubleStream.concat(
                                Arrays.stream(x), new Random(event).doubles(12).skip(2))
                        .toArray());
            case CHALLENGED -> Specs.example(event < 200 ? 1000 * x[0] : x[0], x[1]);
            case MANY_CLASSES, CUSTOM, HEDGED -> Specs.example(x);
            case SPARSE -> Example.of(Features.sparse(new String[] {"a", "n" + event % 9, "m" + event % 50}, x));
            case EVERYTHING ->
                Example.of(Features.builder()
                                .number("a", x[0])
                                .number("b", x[1])
                                .category("shop", "s" + event % 3)
                                .text("note", x[0] > 0 ? "high again" : "low " + event % 5)
                                .build())
                        .withTime(time);
            case QUANTILE,
                    TWO_CLASSES,
                    CHOSEN,
                    CHOSEN_WITH_SEASONS,
                    YOUNG,
                    COUNTS,
                    THREE_PERIODS,
                    MONITORED,
                    PLANNED,
                    ALERTED -> Specs.example(x).withTime(time);
        };
    }

    private Forecast learn(Model model, int event, Forecast made) {
        double[] x = GoldenStream.values(event);
        double[] noise = GoldenStream.values(event + 100_000);
        double signal = x[0] - 0.2 * (x[1] - 20) + 0.3 * noise[0];
        signal += this == SLEEPERS ? (event > waiting + 10 ? 4 : 0) : Math.abs(event % 24 - 12) / 6.0 - 1;
        signal += this == ALERTED && event > waiting - 4 && event < waiting + 9 ? 50 : 0;
        Outcome outcome = model.spec().task() == Task.MULTICLASS
                ? model.learn(example(event), signal > 0.5 ? "high" : signal < -0.5 ? "low" : "middle", made)
                : model.learn(example(event), Specs.label(model.spec(), signal), made);
        return outcome.forecast();
    }

    private Forecast step(Model model, int event) {
        return learn(model, event, model.predict(example(event)));
    }

    /** The same events that {@link #goOn} learns. */
    void learnNext(Model model) {
        IntStream.rangeClosed(waiting, waiting + NEXT_EVENTS).forEach(event -> step(model, event));
    }

    /** What a stored model says next: predictions with their intervals or chances, a forecast, and its mean losses. */
    List<Double> goOn(Model model, Forecast made) {
        List<Double> said = new ArrayList<>();
        for (int event = waiting + 1; event <= waiting + NEXT_EVENTS; event++) {
            Forecast forecast = step(model, event);
            said.add(forecast.prediction());
            said.add(Double.isNaN(forecast.probability()) ? forecast.upper() : forecast.probability());
            if (event == waiting + 2) {
                learn(model, waiting, made);
            }
        }
        model.forecast(30).forEach(outlook -> said.addAll(List.of(outlook.prediction(), outlook.upper())));
        if (this == ALERTED) {
            said.add(model.learn(example(waiting + NEXT_EVENTS + 1), 9).anomaly());
            said.add((double) model.heartbeat().next().orElseThrow().due());
        }
        if (this == PLANNED) {
            model.forecast(30)
                    .forEach(outlook -> said.addAll(outlook.sum().quantiles().values()));
            said.add(model.metrics().forecast().overall().mase());
        }
        Metrics metrics = model.metrics();
        said.addAll(
                List.of(metrics.avgLoss(), metrics.ogdLoss(), metrics.skill().naiveLoss(), metrics.dRegret()));
        said.removeIf(figure -> figure.isNaN());
        return said;
    }

    /** Its golden as this build would make it. */
    ObjectNode golden() {
        Model model = spec().newModel(key);
        for (int event = 0; event < waiting; event++) {
            step(model, event);
            if (this == ALERTED) {
                model.heartbeat().hear(example(event).time(), 0);
            }
        }
        if (this == PLANNED) {
            model.plan(example(waiting + NEXT_EVENTS + 2));
        }
        Forecast made = model.predict(example(waiting));
        ObjectNode golden = new ObjectMapper().createObjectNode();
        golden.put("state", model.toBytes(CODEC)).put("waiting", made.toBytes());
        goOn(model, made).forEach(golden.putArray("next")::add);
        return golden;
    }
}
