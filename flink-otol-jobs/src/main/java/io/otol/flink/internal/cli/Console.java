package io.otol.flink.internal.cli;

import io.otol.flink.internal.text.Names;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Standard error: notes, errors, and a line of progress. */
final class Console {
    private static final long LINE_EVERY_NANOS = Duration.ofSeconds(2).toNanos();

    /** The launcher knows; Java cannot tell for one stream alone. */
    private final boolean isTerminal = Boolean.getBoolean("otol.stderr.terminal");

    private final Set<String> said = new HashSet<>();
    private boolean showsProgress;
    private long lastLine = System.nanoTime();

    static boolean outputIsTerminal() {
        return Boolean.getBoolean("otol.stdout.terminal");
    }

    /** Text of our own, which may have several lines. */
    synchronized void print(String text) {
        System.err.print((showsProgress ? "\r\033[K" : "") + text + "\n");
        showsProgress = false;
    }

    /** One line that may quote the user's text, and is said only once. */
    synchronized void say(String line) {
        if (said.add(line)) {
            print(Names.printable(line));
        }
    }

    void note(String line) {
        say("note: " + line);
    }

    /** @param alsoWithoutTerminal whether a log gets a line now and then */
    synchronized void progress(String text, boolean alsoWithoutTerminal) {
        if (isTerminal) {
            System.err.print("\r\033[K" + text);
            System.err.flush();
            showsProgress = true;
        } else if (alsoWithoutTerminal && System.nanoTime() - lastLine > LINE_EVERY_NANOS) {
            lastLine = System.nanoTime();
            print(text);
        }
    }
}
