package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.DemoStream;
import io.otol.flink.internal.cli.local.Feeder;
import io.otol.flink.internal.cli.local.FileMessages;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.internal.cli.local.Message;
import io.otol.flink.internal.cli.local.Scratch;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.Inputs;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** {@code kafka} and {@code feed}. */
final class KafkaCommands {
    private KafkaCommands() {}

    static int serve(Arguments arguments, Console console, StopRequest stop) throws Exception {
        stop.heed();
        Map<String, String> settings = Map.of(
                "num.partitions", arguments.find(Options.PARTITIONS).orElse(1L).toString());
        try (Scratch scratch = new Scratch();
                LocalBroker broker = new LocalBroker(
                        arguments.get(Options.PORT).intValue(),
                        arguments.find(Options.DATA_DIR).orElse(scratch.path()),
                        settings)) {
            console.say("Kafka is ready at " + broker.address() + ". Name a topic as " + broker.topic("TOPIC")
                    + ", and stop with Ctrl-C.");
            stop.await();
        }
        return 0;
    }

    static int feed(Arguments arguments, Console console) throws IOException {
        Location to = arguments.get(Options.TO);
        KafkaAccess access =
                new KafkaAccess(arguments.find(Options.KAFKA_CONFIG).orElse(null));
        if (arguments.find(Options.INPUT).orElse(null) instanceof Location.Topic) {
            throw new UsageException("feed reads a file or standard input, not a topic");
        }
        Inputs.Input input = arguments.has(Options.INPUT)
                ? new Inputs(arguments.with(Options.TIME, "none"), access, console::note).events(null, false)
                : null;
        long most = input == null || arguments.has(Options.EVENTS) ? arguments.get(Options.EVENTS) : Long.MAX_VALUE;
        double nanosEach = 1e9 / arguments.find(Options.RATE).orElse(Long.MAX_VALUE);
        DemoStream demo = new DemoStream();
        long sent = 0;
        try (FileMessages file = input == null ? null : new FileMessages(input.location(), input.schema());
                Feeder feeder = new Feeder(
                        to, access, arguments.find(Options.PARTITIONS).map(Long::intValue))) {
            long start = System.nanoTime();
            Message message;
            while (sent < most && (message = file == null ? demo.next() : file.next()) != null) {
                feeder.send(message);
                long ahead = (long) (++sent * nanosEach) - (System.nanoTime() - start);
                if (ahead > 1_000_000) {
                    feeder.flushLines();
                    LockSupport.parkNanos(ahead);
                }
                if (sent % 10_000 == 0 && !(to instanceof Location.Standard)) {
                    console.progress(Numbers.count(sent, "record") + " sent", false);
                }
            }
        }
        console.say(Numbers.count(sent, "record") + " sent"
                + (to instanceof Location.Standard ? "." : " to " + to.name() + "."));
        return 0;
    }
}
