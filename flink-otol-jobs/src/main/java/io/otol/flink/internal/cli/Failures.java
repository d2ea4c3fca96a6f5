package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.HeapWatch;
import io.otol.flink.internal.output.sink.WriteFailures;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.SerializedThrowable;

/** Finds what matters in a chain of exceptions. */
final class Failures {
    private static final List<Class<? extends Throwable>> LASTING = List.of(
            OutOfMemoryError.class,
            LinkageError.class,
            org.apache.kafka.common.errors.AuthorizationException.class,
            org.apache.kafka.common.errors.RecordTooLargeException.class,
            org.apache.kafka.common.InvalidRecordException.class,
            org.apache.kafka.common.config.ConfigException.class);

    private Failures() {}

    static Optional<Throwable> find(Throwable failure, Class<? extends Throwable> type) {
        return chain(failure).filter(type::isInstance).findFirst();
    }

    /** Whether a restart would only meet the same again. */
    static boolean isLasting(Throwable failure) {
        return chain(failure)
                .anyMatch(link ->
                        WriteFailures.isLasting(link) || LASTING.stream().anyMatch(type -> type.isInstance(link)));
    }

    /** The root cause, in one line. */
    static String describe(Throwable failure) {
        return find(failure, OutOfMemoryError.class).isPresent()
                ? "out of memory: " + HeapWatch.advice()
                : cause(failure) + " (--log FILE has more)";
    }

    static String cause(Throwable failure) {
        Throwable root = chain(failure).reduce((outer, inner) -> inner).orElse(failure);
        String name = root.getClass() == FlinkRuntimeException.class
                ? ""
                : root.getClass().getSimpleName() + ": ";
        return name + String.valueOf(root.getMessage()).lines().findFirst().orElse("");
    }

    private static Stream<Throwable> chain(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(50)
                .map(link -> link instanceof SerializedThrowable wrapped
                        ? wrapped.deserializeError(Failures.class.getClassLoader())
                        : link);
    }
}
