package io.otol.flink.internal.input.schema;

import io.otol.flink.internal.input.frame.Framer;
import java.io.InputStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A way of writing records: how it is told from others, cut into records, surveyed and parsed. */
public interface Format extends Dialect {

    /** What speaks for a format, weakest first. */
    enum Sign {
        NONE,
        NOTHING_BETTER,
        FIRST_LINE,
        FILE_NAME,
        CONTENT
    }

    /** What speaks for it in a file's first lines. */
    Sign sniff(List<String> lines);

    /** With what {@link #frame} needs to know of a file with these first lines. */
    default Syntax prepare(List<String> lines, Syntax syntax) {
        return syntax;
    }

    default Syntax findHeader(String name, Sample sample, Schema schema, Consumer<String> notes) {
        return schema.syntax();
    }

    /** Cuts UTF-8 into records. */
    Framer frame(InputStream in, Schema schema);

    /** The values that each field has in a topic's first messages. */
    Survey survey(Sample sample, Schema schema);

    /** The same for a file whose header has been found. */
    default Survey surveyFile(Sample sample, Schema schema) {
        return survey(sample, schema);
    }

    RecordParser parser(Schema schema);

    static boolean most(List<String> lines, Predicate<String> test) {
        return 2 * lines.stream().filter(test).count() > lines.size();
    }

    /** Each dialect is a whole format. */
    static Format of(Schema schema) {
        return (Format) schema.syntax().format();
    }
}
