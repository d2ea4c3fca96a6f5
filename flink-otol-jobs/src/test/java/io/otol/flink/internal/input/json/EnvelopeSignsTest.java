package io.otol.flink.internal.input.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnvelopeSignsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"op\"|true",
                "\"payload\"|true",
                "[ {|true",
                "[{|true",
                "\"open\"|false",
                "\"__deleted\"|true",
                "\"_id\"|false",
                ":{|false",
                "\"o|false",
                "é[é{|false"
            })
    void aSignIsFoundWhereverItStandsAmongDigits(String part, boolean isSign) {
        for (int before = 0; before < 20; before++) {
            for (int after = 0; after < 20; after++) {
                String message = "1".repeat(before) + part + "2".repeat(after);
                assertThat(EnvelopeSigns.mayWrap(message.getBytes(UTF_8)))
                        .as(message)
                        .isEqualTo(isSign);
            }
        }
    }
}
