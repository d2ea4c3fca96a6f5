package io.otol.core;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A new {@code auto} model is still that of the first release. Unlike the goldens, this ends when the default changes. */
class NewAutoTest {
    static Stream<Named<JsonNode>> goldens() throws IOException {
        return GoldensTest.stored()
                .filter(golden -> GoldensTest.spec(golden.getPayload()).algorithm() == Algorithm.AUTO);
    }

    @ParameterizedTest
    @MethodSource("goldens")
    void givesWhatItGave(JsonNode golden) {
        GoldenStream.Progress start = GoldenStream.Progress.start(GoldensTest.spec(golden));
        int events = golden.get("storedAfter").asInt();
        GoldensTest.stream(golden).run(start, events);

        GoldensTest.assertGoesOn(golden, new GoldenStream.Progress(start.model(), events, start.waiting()));
    }
}
