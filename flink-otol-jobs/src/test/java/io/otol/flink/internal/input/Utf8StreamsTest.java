package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.text.Utf8Streams;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Utf8StreamsTest {
    private static final String TEXT = "key,y\nZürich 😀,1\n";

    private static String read(byte[] bytes) throws IOException {
        return new String(
                Utf8Streams.open(new ByteArrayInputStream(bytes), null).readAllBytes(), UTF_8);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void unicodeIsReadWithAndWithoutItsMark(String encoding) throws IOException {
        assertThat(read(TEXT.getBytes(encoding))).isEqualTo(TEXT);
        assertThat(read(("\ufeff" + TEXT).getBytes(encoding))).isEqualTo(TEXT);
    }

    @Test
    void aFileThatStartsWithZerosKeepsItsLines() throws IOException {
        assertThat(read(("\0".repeat(100) + TEXT).getBytes(UTF_8))).endsWith(TEXT);
    }
}
