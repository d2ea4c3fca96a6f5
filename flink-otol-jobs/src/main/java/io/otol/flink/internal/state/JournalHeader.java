package io.otol.flink.internal.state;

import io.otol.core.Algorithm;
import io.otol.core.LearnerSpec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Journal} needs to be replayed exactly, whatever the settings and the release are by then: the settings that its
 * events were learned with, and for a young key the blank model that they were learned into. Many keys share one.
 */
public final class JournalHeader {

    /** In characters. Each key stores the settings, so long ones, such as a box of many bounds, would cost more than a journal saves. */
    private static final int LONGEST_SETTINGS = 1024;

    /** The settings and the blank model, deflated. */
    final byte[] packed;

    /** Empty if the journal goes on from a snapshot. */
    final byte[] blank;

    private final Map<String, String> settings;
    private @Nullable LearnerSpec spec;

    private JournalHeader(Map<String, String> settings, byte[] blank, byte[] packed) {
        this.settings = settings;
        this.blank = blank;
        this.packed = packed;
    }

    /** For journals that go on from a snapshot. Null if the spec cannot be stored, or if its events cost too much to learn twice. */
    public static @Nullable JournalHeader of(LearnerSpec spec) {
        Map<String, String> settings = spec.settings();
        boolean isCostly = spec.forecastSteps() > 0
                || spec.algorithm() == Algorithm.ADAGRAD
                || spec.algorithm() == Algorithm.OT_ADAGRAD;
        return isCostly || settings.toString().length() > LONGEST_SETTINGS || !isDescribedBy(settings, spec)
                ? null
                : pack(settings, new byte[0]);
    }

    private static boolean isDescribedBy(Map<String, String> settings, LearnerSpec spec) {
        try {
            return spec.isBuiltIn()
                    && StoredSpec.of(settings, spec.structure()).settings().equals(settings);
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** For journals that start from this blank model. */
    public JournalHeader startingFrom(byte[] model) {
        return Arrays.equals(model, blank) ? this : pack(settings, model);
    }

    /** The spec that the events were learned with: the current one if it has the same settings. */
    LearnerSpec spec(LearnerSpec current) {
        if (spec != current && current.isBuiltIn() && current.settings().equals(settings)) {
            spec = current;
        } else if (spec == null) {
            spec = StoredSpec.of(settings, current.structure());
        }
        return spec;
    }

    private static JournalHeader pack(Map<String, String> settings, byte[] blank) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(new DeflaterOutputStream(packed))) {
            out.writeByte(settings.size());
            for (Map.Entry<String, String> setting : settings.entrySet()) {
                out.writeUTF(setting.getKey());
                out.writeUTF(setting.getValue());
            }
            out.write(blank);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new JournalHeader(settings, blank, packed.toByteArray());
    }

    static JournalHeader unpack(byte[] packed) throws IOException {
        try (DataInputStream in = new DataInputStream(new InflaterInputStream(new ByteArrayInputStream(packed)))) {
            Map<String, String> settings = new LinkedHashMap<>();
            for (int left = in.readUnsignedByte(); left > 0; left--) {
                settings.put(in.readUTF(), in.readUTF());
            }
            return new JournalHeader(settings, in.readAllBytes(), packed);
        }
    }
}
