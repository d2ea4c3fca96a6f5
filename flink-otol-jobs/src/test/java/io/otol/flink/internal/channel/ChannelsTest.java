package io.otol.flink.internal.channel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.serial.JavaObjects;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ChannelsTest {
    static List<Channel<?>> channels() {
        return Channels.ALL;
    }

    @ParameterizedTest
    @MethodSource("channels")
    void theManualsTableHasExactlyItsColumns(Channel<?> channel) throws IOException {
        String section = Files.readString(Path.of("../docs/outputs.md"))
                .replaceFirst("(?si).*?\n## " + channel.name() + "\n(.*?)\n#.*", "$1");
        Stream<String> listed = section.lines()
                .filter(line -> line.startsWith("| `"))
                .flatMap(line -> Pattern.compile("`(\\w+)`")
                        .matcher(line.substring(0, line.indexOf('|', 1)))
                        .results())
                .map(name -> name.group(1));

        assertThat(listed)
                .containsExactlyInAnyOrderElementsOf(
                        channel.columns().stream().map(Column::name).toList());
    }

    @ParameterizedTest
    @MethodSource("channels")
    void itReachesATaskAsTheSameObject(Channel<?> channel) throws Exception {
        assertThat(JavaObjects.read(
                        JavaObjects.write(channel), Channel.class, getClass().getClassLoader()))
                .isSameAs(channel);
    }

    @Test
    void jsonLeavesOutWhatDoesNotApplyAndKeepsTextAsText() {
        record Stock(String item, double level, List<String> tags) {}
        List<Column<Stock>> stock = List.of(
                Column.key(Stock::item),
                Column.number("level", Stock::level),
                Column.of("tags", Column.Type.TEXT_LIST, Stock::tags).unless(List.of()));
        List<Column<List<Stock>>> shop = List.of(new Column<>("all", Column.Type.ROW_LIST, all -> all, stock));

        byte[] line = new JsonLine()
                .of(List.of(new Stock("", Double.NaN, List.of()), new Stock("7", 0.5, List.of("1", "\""))), shop);

        assertThat(new String(line, UTF_8))
                .isEqualTo("{\"all\":[{},{\"key\":\"7\",\"level\":0.5,\"tags\":[\"1\",\"\\\"\"]}]}");
    }
}
