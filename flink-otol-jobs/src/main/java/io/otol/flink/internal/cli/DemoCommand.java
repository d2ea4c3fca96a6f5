package io.otol.flink.internal.cli;

import io.otol.core.part.Task;
import io.otol.flink.internal.cli.local.DemoStream;
import io.otol.flink.internal.cli.local.Feeder;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.internal.cli.local.Scratch;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.Learners;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.util.Map;
import java.util.Optional;

/** The whole path on one machine: a broker, the demo stream in a topic, the job, and its outputs in topics. */
final class DemoCommand {

    /** An outage loses a store more sales than this, and a change of demand does not. */
    private static final String ALERT_MIN = "200";

    private DemoCommand() {}

    static int run(Arguments asked, Console console, RunCommand runner, StopRequest stop) throws Exception {
        Arguments given = asked.has(Options.ALERT_MIN) ? asked : asked.with(Options.ALERT_MIN, ALERT_MIN);
        if (Learners.spec(withoutAlerts(asked)).task() != Task.REGRESSION) {
            throw new UsageException("the demo predicts sales, which is a regression");
        }
        stop.heed();
        long events = given.get(Options.EVENTS);
        console.say("Starting a Kafka broker on " + Loopback.HOST + ".");
        try (Scratch scratch = new Scratch();
                LocalBroker broker = new LocalBroker(0, scratch.path(), Map.of())) {
            console.say("Sending " + Numbers.count(events, "sale") + " of " + DemoStream.STORES
                    + " made-up stores to the topic 'sales'. Their demand drifts, and one has outages.");
            try (Feeder feeder =
                    new Feeder(Location.parse(broker.topic("sales")), new KafkaAccess(null), Optional.of(1))) {
                DemoStream stream = new DemoStream();
                for (long sent = 0; sent < events && !stop.isMade(); sent++) {
                    feeder.send(stream.next());
                }
            }
            if (stop.isMade()) {
                return stop.status();
            }
            console.say(
                    "Learning one model per store on a Flink mini-cluster, into the topics 'predictions', 'metrics' and 'alerts'.");

            runner.alwaysShowsProgress = true;
            return runner.run(given.with(Options.INPUT, broker.topic("sales"))
                    .with(Options.BOUNDED, "true")
                    .with(Options.MEAN, "mean")
                    .with(Options.ALERTS, broker.topic("alerts"))
                    .with(Options.PREDICTIONS, broker.topic("predictions"))
                    .with(Options.METRICS, broker.topic("metrics")));
        }
    }

    private static Arguments withoutAlerts(Arguments given) {
        Arguments rest = given;
        for (Option<?> option : Options.ALERTING) {
            rest = rest.without(option);
        }
        return rest;
    }
}
