package io.otol.flink.internal.state;

import io.otol.core.Algorithm;
import io.otol.core.LearnerSpec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** A journal is learned again with the settings that it had, so that a change of settings leaves all backends with the same model. */
final class JournalSettings {
    /** In characters. Each key stores the settings, so long ones, such as a box of many bounds, would cost more than a journal saves. */
    private static final int LONGEST = 1024;

    private JournalSettings() {}

    /** Null if the spec cannot be stored, or if its events cost too much to learn twice. */
    static byte @Nullable [] pack(LearnerSpec spec) {
        boolean isCostly = spec.forecastSteps() > 0
                || spec.algorithm() == Algorithm.ADAGRAD
                || spec.algorithm() == Algorithm.OT_ADAGRAD;
        if (isCostly || spec.settings().toString().length() > LONGEST || !isDescribedByItsSettings(spec)) {
            return null;
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(new DeflaterOutputStream(packed))) {
            out.writeByte(spec.settings().size());
            for (Map.Entry<String, String> setting : spec.settings().entrySet()) {
                out.writeUTF(setting.getKey());
                out.writeUTF(setting.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    private static boolean isDescribedByItsSettings(LearnerSpec spec) {
        try {
            return spec.isBuiltIn()
                    && StoredSpec.of(spec.settings(), spec.structure())
                            .settings()
                            .equals(spec.settings());
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** Gives the current spec itself if it has the same settings. */
    static LearnerSpec unpack(byte[] packed, LearnerSpec current) {
        try (DataInputStream in = new DataInputStream(new InflaterInputStream(new ByteArrayInputStream(packed)))) {
            Map<String, String> settings = new LinkedHashMap<>();
            for (int left = in.readUnsignedByte(); left > 0; left--) {
                settings.put(in.readUTF(), in.readUTF());
            }
            return current.isBuiltIn() && current.settings().equals(settings)
                    ? current
                    : StoredSpec.of(settings, current.structure());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
