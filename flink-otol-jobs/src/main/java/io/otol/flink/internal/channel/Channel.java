package io.otol.flink.internal.channel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * One output. Its option, its side output, its JSON and its column in SQL follow from this declaration.
 *
 * @param <T> its record, which Flink must be able to serialize without Kryo
 */
public abstract class Channel<T> implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final ClassValue<Object> INSTANCES = new ClassValue<>() {
        @Override
        protected Object computeValue(Class<?> type) {
            try {
                return type.getDeclaredConstructor().newInstance();
            } catch (ReflectiveOperationException e) {
                throw new LinkageError(type + " needs a constructor without arguments", e);
            }
        }
    };

    private final transient String name;
    private final transient String help;
    private final transient Class<T> type;
    private final transient List<Column<T>> columns;

    /** The name is that of the option, and is in the uids of the sinks. */
    protected Channel(String name, String help, Class<T> type, List<Column<T>> columns) {
        this.name = name;
        this.help = help;
        this.type = type;
        this.columns = columns;
    }

    /**
     * Its records for a key that has just learned an event, or that ends. It is asked only if the job wants this output.
     *
     * @param isDue whether the key has reached a multiple of this output's period, or ends without just having done so
     */
    public List<T> report(KeyView key, boolean isDue) throws Exception {
        return List.of();
    }

    public final String name() {
        return name;
    }

    public final String help() {
        return help;
    }

    public final Class<T> type() {
        return type;
    }

    public final List<Column<T>> columns() {
        return columns;
    }

    public final List<Column<T>> columns(String... names) {
        return Arrays.stream(names)
                .map(wanted -> columns.stream()
                        .filter(column -> column.name().equals(wanted))
                        .findAny()
                        .orElseThrow())
                .toList();
    }

    /** The one instance of its class. */
    static <C extends Channel<?>> C of(Class<C> type) {
        return type.cast(INSTANCES.get(type));
    }

    protected final Object readResolve() {
        return INSTANCES.get(getClass());
    }
}
