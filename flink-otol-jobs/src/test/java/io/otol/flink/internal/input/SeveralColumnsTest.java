package io.otol.flink.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Keys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys and targets of several columns, tables with a column for each year, and numbers with a unit. */
class SeveralColumnsTest {
    @TempDir
    Path folder;

    private Decodings decode(String rows, String... options) throws IOException {
        return new Decodings(Files.writeString(folder.resolve("input"), rows.replace('|', '\n')), options);
    }

    @Test
    void noTwoCombinationsShareAKey() throws IOException {
        Decodings decoded = decode("store,item,a,y|\"a,b\",c,1,1|a,\"b,c\",1,1|a\\,c,1,1|a,,1,1", "key", "Store, item");

        assertThat(decoded.events)
                .extracting(event -> Keys.split(event.key()))
                .containsExactly(List.of("a,b", "c"), List.of("a", "b,c"), List.of("a\\", "c"));
        assertThat(decoded.reasons()).containsExactly("5: the record has no key 'item'");
    }

    @Test
    void eachTargetHasAModelAndABadCellCostsOnlyItsOwnEvent() throws IOException {
        Decodings decoded = decode("shop,a,north,south|x,1,2,3|x,1,oops,5", "key", "shop", "target", "north,south");

        assertThat(decoded.meanings())
                .containsExactly("x,north {a=1.0} 2.0", "x,south {a=1.0} 3.0", "x,south {a=1.0} 5.0");
        assertThat(decoded.reasons()).singleElement().asString().startsWith("3: in 'north', the target is 'oops'");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "land,1992,1991,1990|x,3,,1",
                "land,1990 [YR1990],1992 [YR1992]|x,1,3",
                "land,1/1/90,1/13/91,1/1/92|x,1,,3",
                "{\"land\":\"x\",\"1990\":1,\"1992\":3}"
            })
    void aWideRowIsASeriesFromItsOldestValue(String rows) throws IOException {
        assertThat(decode(rows, "wide", "true", "key", "land").events)
                .extracting(event -> event.key() + " " + Instant.ofEpochMilli(event.time()) + " " + event.label())
                .containsExactly("x 1990-01-01T00:00:00Z 1.0", "x 1992-01-01T00:00:00Z 3.0");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "a,b,y|1,2,3 # key # a,c # has no field 'c'",
                "a,b,y|1,2,3 # key # a,a # twice names 'a'",
                "a,b,y|1,2,3 # wide # true # no column",
                "land,1990,1991|x,1,2|z,1,2 # wide # true # with --key"
            })
    void aMistakeIsNamed(String rows, String option, String value, String complaint) {
        assertThatThrownBy(() -> decode(rows, option, value))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(complaint);
    }

    @Test
    void oneUnitIsTakenOffAndAnotherIsRejected() throws IOException {
        Decodings decoded = decode("wind;y|" + "3 km/h;-1,5 °C|".repeat(1200) + "3 mph;1,0 °C");

        assertThat(decoded.meanings()).hasSize(1200).containsOnly(" {wind=3.0} -1.5");
        assertThat(decoded.reasons()).singleElement().asString().contains("'3 mph'");
    }

    @Test
    void aUnitThatSomeValuesLackIsNoUnit() throws IOException {
        assertThat(decode("size,y|1 BR,1|2 BR,1|Studio,1").meanings())
                .hasSize(3)
                .contains(" {size='1 BR'} 1.0");
        assertThat(decode("a,y|1,1.2k|1,3.4k|1,950").meanings()).containsExactly(" {a=1.0} 950.0");
    }
}
