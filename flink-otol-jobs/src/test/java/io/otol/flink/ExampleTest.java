package io.otol.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class ExampleTest {
    @Test
    void findsEachStoresResponseToThePrice() throws Exception {
        PrintStream real = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true, UTF_8));
        try {
            io.otol.example.StoreSales.main(new String[0]);
        } finally {
            System.setOut(real);
        }
        assertThat(printed.toString(UTF_8))
                .contains("store-1 sells -2 more", "store-2 sells -4 more", "store-3 sells -6 more");
    }
}
