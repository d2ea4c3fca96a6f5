package io.otol.flink.internal.output.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.endpoint.Location;
import java.io.FileOutputStream;
import java.io.IOException;
import org.apache.flink.api.common.TaskInfoImpl;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.streaming.runtime.tasks.TestProcessingTimeService;
import org.junit.jupiter.api.Test;

class LineWriterTest {
    /** Flink would end the TaskManager. */
    @Test
    void aFullDiskFailsAFlushButNotTheClosing() throws IOException {
        WriterInitContext context = (WriterInitContext) java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {WriterInitContext.class},
                (proxy, method, arguments) -> method.getName().equals("getTaskInfo")
                        ? new TaskInfoImpl("sink", 1, 0, 1, 0)
                        : new TestProcessingTimeService());
        LineWriter<String> writer = new LineWriter<>(
                Location.parse("/dev/full"),
                new FileOutputStream("/dev/full"),
                null,
                line -> line.getBytes(UTF_8),
                context);

        writer.write("first", null);
        assertThatThrownBy(() -> writer.flush(false)).hasStackTraceContaining("cannot write /dev/full");
        writer.write("second", null);
        assertThatCode(writer::close).doesNotThrowAnyException();
    }
}
