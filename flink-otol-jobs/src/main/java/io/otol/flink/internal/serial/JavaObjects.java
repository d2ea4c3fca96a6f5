package io.otol.flink.internal.serial;

import io.otol.flink.internal.migrate.EarlierClasses;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;

/** Java's own serialization, for specs and options, which may hold classes of the user's. */
public final class JavaObjects {
    private JavaObjects() {}

    public static byte[] write(Serializable value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        }
        return bytes.toByteArray();
    }

    /** Looks for classes with this loader first. */
    public static <T> T read(byte[] bytes, Class<T> type, ClassLoader loader)
            throws IOException, ClassNotFoundException {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes)) {
            @Override
            protected Class<?> resolveClass(ObjectStreamClass stored) throws IOException, ClassNotFoundException {
                try {
                    return Class.forName(EarlierClasses.nameToday(stored.getName()), false, loader);
                } catch (ClassNotFoundException primitive) {
                    return super.resolveClass(stored);
                }
            }
        }) {
            return type.cast(in.readObject());
        }
    }
}
