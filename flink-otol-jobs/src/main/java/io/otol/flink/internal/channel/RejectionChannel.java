package io.otol.flink.internal.channel;

import static io.otol.flink.internal.channel.Column.key;
import static io.otol.flink.internal.channel.Column.text;

import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.RecordLimit;
import io.otol.flink.record.Origin;
import io.otol.flink.record.Rejection;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

public final class RejectionChannel extends Channel<Rejection> {
    private static final long serialVersionUID = 1L;

    RejectionChannel() {
        super(
                "rejected",
                "Each record that could not be used, with the reason.",
                Rejection.class,
                columnsUpTo(Integer.MAX_VALUE));
    }

    /** With only so many bytes of the rejected record. */
    public static List<Column<Rejection>> columnsUpTo(int bytes) {
        Function<Rejection, byte @Nullable []> raw = rejection -> {
            Origin origin = rejection.origin();
            return origin == null ? null : Arrays.copyOf(origin.raw(), Math.min(bytes, origin.raw().length));
        };
        return List.of(
                text("reason", Rejection::reason),
                key(Rejection::key),
                text("source", Origin::source).within(Rejection::origin),
                text("raw", (byte[] start) -> Encodings.decode(start)).within(raw),
                text(
                                "rawBase64",
                                (byte[] start) -> Encodings.isUtf8(start)
                                        ? null
                                        : Base64.getEncoder().encodeToString(start))
                        .within(raw),
                Column.of("truncated", Column.Type.FLAG, (Rejection rejection) -> isTruncated(rejection, bytes))
                        .unless(false));
    }

    private static boolean isTruncated(Rejection rejection, int bytes) {
        Origin origin = rejection.origin();
        return origin != null
                && (origin.raw().length > bytes || rejection.reason().equals(RecordLimit.TOO_LARGE));
    }
}
