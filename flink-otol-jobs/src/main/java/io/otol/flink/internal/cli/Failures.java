package io.otol.flink.internal.cli;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.SerializedThrowable;

/** Finds what matters in a chain of exceptions. */
final class Failures {
    private Failures() {}

    static Optional<Throwable> find(Throwable failure, Class<? extends Throwable> type) {
        return chain(failure).filter(type::isInstance).findFirst();
    }

    /** The root cause, in one line. */
    static String describe(Throwable failure) {
        if (find(failure, OutOfMemoryError.class).isPresent()) {
            return "out of memory: raise the heap with OTOL_JAVA_OPTS=-Xmx8g, or use --state-backend rocksdb";
        }
        Throwable root = chain(failure).reduce((outer, inner) -> inner).orElse(failure);
        String name = root.getClass() == FlinkRuntimeException.class
                ? ""
                : root.getClass().getSimpleName() + ": ";
        return name + String.valueOf(root.getMessage()).lines().findFirst().orElse("") + " (--log FILE has more)";
    }

    private static Stream<Throwable> chain(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(50)
                .map(link -> link instanceof SerializedThrowable wrapped
                        ? wrapped.deserializeError(Failures.class.getClassLoader())
                        : link);
    }
}
