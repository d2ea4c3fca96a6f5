package io.otol.example;

import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.flink.LearningStreams;
import io.otol.flink.OnlineLearning;
import io.otol.flink.record.Event;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Learns, for each of three stores, how its sales follow the price and the day. */
public final class StoreSales {
    private StoreSales() {}

    public static void main(String[] arguments) throws Exception {
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment(loopbackOnly());
        env.setParallelism(1);
        DataStream<Event> sales = env.fromSequence(0, 5999).map(StoreSales::sale);

        LearningStreams learning = OnlineLearning.with(LearnerSpec.builder().build())
                .metricsEvery(2000)
                .learn(sales);

        learning.metrics()
                .map(key -> String.format(
                        Locale.ROOT,
                        "%s is off by %.2f lately",
                        key.key(),
                        key.metrics().recentMae()))
                .print();
        learning.models()
                .map(model -> String.format(
                        Locale.ROOT,
                        "%s sells %.0f more per unit of price",
                        model.key(),
                        model.weights().get("price")))
                .print();
        env.execute("store sales");
    }

    /** Made up: the first store loses 2 sales per unit of price, the second 4, the third 6. */
    private static Event sale(long number) {
        SplittableRandom random = new SplittableRandom(number);
        long store = number % 3 + 1;
        double price = random.nextDouble(5, 15);
        String day = random.nextInt(7) < 2 ? "weekend" : "weekday";
        double units = 120 - 2.0 * store * price + (day.equals("weekend") ? 15 : 0) + random.nextGaussian();
        Features features =
                Features.builder().number("price", price).category("day", day).build();
        return Event.labelled("store-" + store, features, units);
    }

    /** Keeps the mini-cluster off the network. On a cluster, leave this out. */
    private static Configuration loopbackOnly() {
        return Configuration.fromMap(Map.of(
                "rest.bind-address",
                "127.0.0.1",
                "jobmanager.bind-host",
                "127.0.0.1",
                "taskmanager.bind-host",
                "127.0.0.1"));
    }
}
