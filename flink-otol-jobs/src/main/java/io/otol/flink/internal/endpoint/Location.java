package io.otol.flink.internal.endpoint;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A source or a destination, as the user names it. */
public sealed interface Location extends Serializable {
    /** Short, for messages and for the place in a rejection. */
    String name();

    record Standard() implements Location {
        @Override
        public String name() {
            return "stdin";
        }
    }

    /** @param absolute since the task that opens it may have another working directory */
    record File(String name, String absolute) implements Location {
        /** Linux's own limit, which ends a circle of links. */
        private static final int MOST_LINKS = 40;

        public Path path() {
            return Path.of(absolute);
        }

        /** Where a write would land, past all links. The file need not exist. */
        public Path real() throws IOException {
            return resolve(path(), MOST_LINKS);
        }

        private static Path resolve(Path path, int links) throws IOException {
            if (Files.exists(path) || path.getParent() == null || links == 0) {
                return path.toRealPath();
            }
            return Files.isSymbolicLink(path)
                    ? resolve(path.resolveSibling(Files.readSymbolicLink(path)), links - 1)
                    : resolve(path.getParent(), links)
                            .resolve(path.getFileName())
                            .normalize();
        }

        /** False for a device, a pipe, or a name for one of this process's own streams. */
        public boolean isPlain() {
            return !absolute.matches("/dev/(std(in|out|err)|fd/.*)|/proc/.*")
                    && (Files.isRegularFile(path()) || !Files.exists(path()));
        }
    }

    record Topic(String servers, String name) implements Location {}

    /** @throws IllegalArgumentException if it is none */
    static Location parse(String text) {
        if (text.equals("-")) {
            return new Standard();
        }
        if (text.toLowerCase(Locale.ROOT).startsWith("kafka:")) {
            return topic(text);
        }
        if (text.isBlank() || (text.matches("[a-zA-Z][a-zA-Z0-9+]+://.*") && !text.startsWith("file://"))) {
            throw new IllegalArgumentException("it must be a local path, - or kafka://host:port/topic");
        }
        String path = withoutScheme(text);
        return new File(path, Path.of(path).toAbsolutePath().toString());
    }

    /** The path of a {@code file:} address; any other text as it is. */
    static String withoutScheme(String text) {
        return text.replaceFirst("^file:(//|(?=/))", "");
    }

    private static Topic topic(String text) {
        if (text.contains("@")) {
            throw new IllegalArgumentException("credentials belong in --kafka-config, not in the address");
        }
        String server = "(?:[\\w.-]+|\\[[\\da-fA-F:]+]):\\d{1,5}";
        Matcher parts = Pattern.compile("(?i)kafka://(" + server + "(?:," + server + ")*)/([\\w.-]{1,249})")
                .matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException("a topic is named as kafka://host:port[,host:port]/topic");
        }
        return new Topic(parts.group(1), parts.group(2));
    }
}
