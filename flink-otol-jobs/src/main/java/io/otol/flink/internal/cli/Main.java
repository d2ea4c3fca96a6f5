package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.HeapWatch;
import io.otol.flink.internal.cli.local.LauncherScratch;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.job.Destinations;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.IncompatibleStateException;
import io.otol.flink.internal.output.sink.WriteFailures;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** What {@code ./otol} starts. Exit status: 0 done, 2 wrong usage or unreadable input, 1 failure. */
public final class Main {
    static final int USAGE = 2;

    private static final String LOG_LEVEL = "org.slf4j.simpleLogger.defaultLogLevel";

    private Main() {}

    public static void main(String[] words) throws ReflectiveOperationException {
        System.setProperty(LOG_LEVEL, "off");
        StopRequest stop = new StopRequest();
        stop.install();
        LauncherScratch scratch = new LauncherScratch();
        Runtime.getRuntime().addShutdownHook(new Thread(scratch::delete));
        HeapWatch.start(scratch::delete);
        scratch.open();
        System.exit(run(List.of(words), stop));
    }

    public static int run(List<String> words, StopRequest stop) {
        Console console = new Console();
        Notices.listen(console::note);
        try {
            return dispatch(words, console, stop);
        } catch (Exception | OutOfMemoryError e) {
            if (Failures.find(e, WriteFailures.ReaderGoneException.class).isPresent()) {
                return 0;
            }
            Optional<Throwable> usage =
                    Failures.find(e, UsageException.class).or(() -> Failures.find(e, IncompatibleStateException.class));
            console.say("otol: " + usage.map(Throwable::getMessage).orElseGet(() -> Failures.describe(e)));
            return usage.isPresent() ? USAGE : 1;
        }
    }

    private static int dispatch(List<String> words, Console console, StopRequest stop) throws Exception {
        if (words.isEmpty()) {
            console.print(CommandParser.overview().strip());
            return USAGE;
        }
        if (words.get(0).equals("--version")) {
            System.out.println("flink-otol " + Main.class.getPackage().getImplementationVersion());
            return 0;
        }
        if (List.of("help", "--help", "-h").contains(words.get(0))) {
            System.out.print(
                    words.size() == 1
                            ? CommandParser.overview()
                            : new CommandParser(Command.named(words.get(1))).help());
            return 0;
        }
        Command command = Command.named(words.get(0));
        if (words.contains("--help") || words.contains("-h")) {
            System.out.print(new CommandParser(command).help());
            return 0;
        }
        Arguments arguments = new CommandParser(command).parse(words.subList(1, words.size()));
        Destinations.check(arguments);

        // Before the log is opened, which a second run would otherwise empty under the first.
        try (RunClaims claims = new RunClaims()) {
            claims.takeExport(arguments);
            claims.takeStateFolder(StateFolder.withoutNone(arguments));
            logTo(arguments);
            return execute(command, arguments, console, stop, claims);
        }
    }

    private static void logTo(Arguments arguments) throws IOException {
        if (arguments.has(Options.LOG)) {
            Path log = arguments.get(Options.LOG).toAbsolutePath();
            Files.createDirectories(log.getParent());
            System.setProperty(LOG_LEVEL, "info");
            System.setProperty("org.slf4j.simpleLogger.showDateTime", "true");
            System.setProperty("org.slf4j.simpleLogger.logFile", log.toString());
        }
    }

    private static int execute(
            Command command, Arguments arguments, Console console, StopRequest stop, RunClaims claims)
            throws Exception {
        return switch (command) {
            case RUN -> new RunCommand(console, stop, claims).run(arguments);
            case DEMO -> DemoCommand.run(arguments, console, new RunCommand(console, stop, claims), stop);
            case COMPARE -> CompareCommand.run(arguments, console, new RunCommand(console, stop, claims), stop);
            case SQL -> SqlCommand.run(arguments, console, stop);
            case PAPER -> PaperCommand.run(arguments, console);
            case KAFKA -> KafkaCommands.serve(arguments, console, stop);
            case FEED -> KafkaCommands.feed(arguments, console);
            case TAIL -> TailCommand.run(arguments, console, stop);
            case MODELS -> ExportCommand.run(arguments, console);
        };
    }
}
