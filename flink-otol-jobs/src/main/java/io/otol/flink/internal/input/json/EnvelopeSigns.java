package io.otol.flink.internal.input.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Spares a plain record the cost of being parsed as an envelope first. */
final class EnvelopeSigns {
    private static final byte[] PAYLOAD = "\"payload\"".getBytes(UTF_8);
    private static final byte[] VALUES = "\"values\"".getBytes(UTF_8);
    private static final byte[] OPERATION = "\"op\"".getBytes(UTF_8);
    private static final byte[] FLATTENED = "\"__".getBytes(UTF_8);
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final long EACH_BYTE = 0x0101010101010101L;

    private EnvelopeSigns() {}

    /** Without parsing: whether it has the names of an envelope, a flattened change event or Prometheus's series, or an array of objects. */
    static boolean mayWrap(byte[] bytes) {
        for (int i = nextOpener(bytes, 0); i < bytes.length; i = nextOpener(bytes, i + 1)) {
            if (bytes[i] == '{'
                    ? followsBracket(bytes, i)
                    : has(bytes, i, PAYLOAD)
                            || has(bytes, i, OPERATION)
                            || has(bytes, i, FLATTENED)
                            || has(bytes, i, VALUES)) {
                return true;
            }
        }
        return false;
    }

    /** The next quote or brace, or the end. Most of a message is digits, so it looks at eight bytes at once. */
    private static int nextOpener(byte[] bytes, int from) {
        int at = from;
        while (at + Long.BYTES <= bytes.length && !holdsOpener((long) WORDS.get(bytes, at))) {
            at += Long.BYTES;
        }
        while (at < bytes.length && bytes[at] != '"' && bytes[at] != '{') {
            at++;
        }
        return at;
    }

    /** A byte that matches becomes 0, and taking 1 from that sets its top bit. */
    private static boolean holdsOpener(long word) {
        long quotes = word ^ (EACH_BYTE * '"');
        long braces = word ^ (EACH_BYTE * '{');
        return ((((quotes - EACH_BYTE) & ~quotes) | ((braces - EACH_BYTE) & ~braces)) & (EACH_BYTE << 7)) != 0;
    }

    private static boolean followsBracket(byte[] bytes, int brace) {
        int before = brace - 1;
        while (before >= 0 && bytes[before] >= 0 && bytes[before] <= ' ') {
            before--;
        }
        return before >= 0 && bytes[before] == '[';
    }

    private static boolean has(byte[] bytes, int at, byte[] word) {
        return at + 1 < bytes.length
                && bytes[at + 1] == word[1]
                && Arrays.equals(bytes, at, Math.min(bytes.length, at + word.length), word, 0, word.length);
    }
}
