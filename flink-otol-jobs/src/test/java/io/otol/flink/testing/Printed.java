package io.otol.flink.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.function.Function;

/** Takes what this thread and the threads that it starts print, while other tests print beside them. */
public final class Printed implements AutoCloseable {
    private static final ThreadLocal<Printed> CURRENT = new InheritableThreadLocal<>();

    static {
        System.setOut(routed(System.out, printed -> printed.out));
        System.setErr(routed(System.err, printed -> printed.err));
    }

    private final ByteArrayOutputStream out;
    private final ByteArrayOutputStream err;

    public Printed() {
        this(new ByteArrayOutputStream(), new ByteArrayOutputStream());
    }

    Printed(ByteArrayOutputStream out, ByteArrayOutputStream err) {
        this.out = out;
        this.err = err;
        CURRENT.set(this);
    }

    private static PrintStream routed(OutputStream real, Function<Printed, OutputStream> own) {
        return new PrintStream(
                new OutputStream() {
                    @Override
                    public void write(int one) throws IOException {
                        write(new byte[] {(byte) one}, 0, 1);
                    }

                    @Override
                    public void write(byte[] bytes, int start, int length) throws IOException {
                        (CURRENT.get() == null ? real : own.apply(CURRENT.get())).write(bytes, start, length);
                    }
                },
                true,
                UTF_8);
    }

    public String out() {
        return out.toString(UTF_8);
    }

    public String err() {
        return err.toString(UTF_8);
    }

    @Override
    public void close() {
        CURRENT.remove();
    }
}
