package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Printed;
import org.junit.jupiter.api.Test;

class ExampleTest {
    @Test
    void findsEachStoresResponseToThePrice() throws Exception {
        try (Printed printed = new Printed()) {
            io.otol.example.StoreSales.main(new String[0]);

            assertThat(printed.out())
                    .contains("store-1 sells -2 more", "store-2 sells -4 more", "store-3 sells -6 more");
        }
    }
}
