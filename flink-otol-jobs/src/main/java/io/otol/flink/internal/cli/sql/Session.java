package io.otol.flink.internal.cli.sql;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.text.UsageException;
import io.otol.flink.sql.Learn;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.ResultKind;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.jspecify.annotations.Nullable;

/** Runs a script's statements in turn. One that has an end is waited for, and an endless one goes on beside the rest. */
public final class Session implements AutoCloseable {
    private static final String FUNCTION = "OTOL_LEARN";
    private static final Pattern SET =
            Pattern.compile("(?is)SET\\s+(?:'([^']+)'|([^\\s=']+))\\s*=\\s*(?:'((?:[^']|'')*+)'|([^\\s']+))");
    private static final Pattern RESET = Pattern.compile("(?is)RESET(?:\\s+'?([^\\s']+)'?)?");
    private static final Pattern REGISTERS =
            Pattern.compile("(?is)CREATE\\s+TEMPORARY\\s+SYSTEM\\s+FUNCTION\\s+`?" + FUNCTION + "\\b.*");
    private static final Pattern GIVES_TEXT = Pattern.compile("(?is)(EXPLAIN|SHOW\\s+CREATE)\\b.*");
    private static final Pattern WRITES = Pattern.compile(
            "(?is)(INSERT|CREATE|REPLACE|EXECUTE\\s+(STATEMENT|INSERT|PLAN)|STATEMENT|COMPILE|UPDATE|DELETE)\\b.*");
    private static final Duration TICK = Duration.ofMillis(100);

    private final Configuration initial;
    private final BooleanSupplier isStopped;
    private final Consumer<String> say;

    private final List<Running> running = new ArrayList<>();
    /** The settings until there is a table environment to hold them. */
    private final Configuration early;

    private @Nullable StreamTableEnvironment tables;
    private @Nullable ScriptJob started;

    /** @param printing null unless it is a query */
    private record Running(
            Statement statement, ScriptJob job, @Nullable FutureTask<Void> printing) {}

    public static final class Failure extends Exception {
        private static final long serialVersionUID = 1L;

        Failure(Statement statement, @Nullable Throwable cause) {
            super("line " + statement.line(), cause);
        }
    }

    /** The script's own {@code SET} wins over these settings. */
    public Session(Configuration given, BooleanSupplier isStopped, Consumer<String> say) {
        this.isStopped = isStopped;
        this.say = say;
        initial = new Configuration();
        initial.set(CoreOptions.DEFAULT_PARALLELISM, 1);
        initial.addAll(given);

        early = new Configuration(initial);
    }

    /** Made as late as can be, since it fixes the runtime mode. */
    private StreamTableEnvironment tables() {
        if (tables == null) {
            tables = StreamTableEnvironment.create(
                    new StreamExecutionEnvironment(new Configuration(initial)) {
                        @Override
                        public JobClient executeAsync(StreamGraph graph) throws Exception {
                            started = new ScriptJob(graph, settings());
                            return started.job.client();
                        }
                    },
                    EnvironmentSettings.newInstance().withConfiguration(early).build());
            tables.createTemporarySystemFunction(FUNCTION, Learn.class);
        }
        return tables;
    }

    /**
     * Returns whether a job with an end was cut short.
     *
     * @throws UsageException with the line of a mistake
     */
    public boolean run(String script) throws Exception {
        List<Statement> statements = Statement.split(script);
        if (statements.isEmpty()) {
            throw new UsageException("there is no statement in it");
        }
        for (Statement statement : statements) {
            if (!isStopped.getAsBoolean()) {
                execute(statement);
                await(job -> !job.isEndless);
            }
        }
        await(job -> true);
        boolean isCutShort = isStopped.getAsBoolean()
                && (running.isEmpty() || running.stream().anyMatch(each -> !each.job.isEndless));
        for (Running each : running) {
            if (each.printing == null) {
                each.job
                        .stop()
                        .ifPresent(path -> say.accept("The savepoint of line " + each.statement.line() + " is in "
                                + path + "; SET 'execution.state-recovery.path' resumes from it."));
            }
        }
        return isCutShort;
    }

    private Configuration settings() {
        return tables == null ? early : tables.getConfig().getConfiguration();
    }

    private void execute(Statement statement) {
        try {
            if (!configure(statement.text())) {
                submit(statement);
            }
        } catch (RuntimeException | AssertionError e) {
            if (started != null) {
                started.close();
            }
            throw Mistakes.in(statement, e);
        } finally {
            started = null;
        }
    }

    /** Flink leaves these statements to its SQL client. Returns whether it was one. */
    private boolean configure(String text) {
        Configuration settings = settings();
        Matcher set = SET.matcher(text);
        Matcher reset = RESET.matcher(text);
        if (set.matches()) {
            settings.setString(
                    requireNonNullElse(set.group(1), set.group(2)),
                    set.group(3) != null ? set.group(3).replace("''", "'") : set.group(4));
        } else if (reset.matches()) {
            (reset.group(1) == null ? List.copyOf(settings.keySet()) : List.of(reset.group(1))).forEach(key -> {
                settings.removeKey(key);
                Optional.ofNullable(initial.toMap().get(key)).ifPresent(value -> settings.setString(key, value));
            });
        } else if (text.matches("(?is)SET\\b.*")) {
            throw new UsageException("a setting is written as SET 'key' = 'value'");
        } else {
            if (REGISTERS.matcher(text).matches()) {
                tables().dropTemporarySystemFunction(FUNCTION);
            }
            return false;
        }
        return true;
    }

    private void submit(Statement statement) {
        TableResult result = tables().executeSql(statement.inPlace());
        ScriptJob job = started;
        if (job == null) {
            if (GIVES_TEXT.matcher(statement.text()).matches()) {
                Rows.printText(result);
            } else if (result.getResultKind() == ResultKind.SUCCESS_WITH_CONTENT) {
                Rows.print(result);
            }
            return;
        }
        FutureTask<Void> printing =
                WRITES.matcher(statement.text()).matches() ? null : new FutureTask<>(() -> Rows.print(result), null);
        running.add(new Running(statement, job, printing));
        if (printing != null) {
            Thread printer = new Thread(printing, "otol-select");
            printer.setDaemon(true);
            printer.start();
        }
        if (job.isEndless) {
            say.accept("The statement of line " + statement.line()
                    + " reads a source with no end, and runs until Ctrl-C.");
        }
    }

    /** Any job that fails meanwhile ends the wait. */
    private void await(Predicate<ScriptJob> isAwaited) throws InterruptedException, Failure {
        while (!isStopped.getAsBoolean() && running.stream().map(Running::job).anyMatch(isAwaited)) {
            for (Running each : List.copyOf(running)) {
                if (hasEnded(each)) {
                    running.remove(each);
                    each.job.close();
                }
            }
        }
    }

    private static boolean hasEnded(Running each) throws InterruptedException, Failure {
        try {
            if (each.printing != null) {
                each.printing.get(TICK.toMillis(), TimeUnit.MILLISECONDS);
                return true;
            }
            boolean hasEnded = each.job.job.awaitEnd(TICK);
            if (hasEnded) {
                each.job.job.join();
            }
            return hasEnded;
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException e) {
            throw new Failure(each.statement, e.getCause());
        }
    }

    @Override
    public void close() {
        running.forEach(each -> each.job.close());
    }
}
