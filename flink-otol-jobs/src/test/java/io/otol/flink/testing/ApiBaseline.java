package io.otol.flink.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.flink.shaded.asm9.org.objectweb.asm.ClassReader;
import org.apache.flink.shaded.asm9.org.objectweb.asm.ClassWriter;
import org.apache.flink.shaded.asm9.org.objectweb.asm.Opcodes;
import org.apache.flink.shaded.asm9.org.objectweb.asm.tree.ClassNode;

/** Copies the public signatures of a module's jar, without any code, into the jar that japicmp compares with. */
public final class ApiBaseline {
    private static final int VISIBLE = Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED;

    private ApiBaseline() {}

    /** Takes the module's jar, and the jar to write. */
    public static void main(String[] paths) throws IOException {
        try (ZipFile jar = new ZipFile(paths[0]);
                ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(Path.of(paths[1])))) {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                if (entry.getName().endsWith(".class") && !entry.getName().contains("/internal/")) {
                    ClassNode type = new ClassNode();
                    new ClassReader(jar.getInputStream(entry))
                            .accept(type, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
                    if (isApi(type)) {
                        out.putNextEntry(new ZipEntry(entry));
                        out.write(signatures(type));
                    }
                }
            }
        }
    }

    private static boolean isApi(ClassNode type) {
        return (type.access & VISIBLE) != 0
                && Stream.of(type.visibleAnnotations, type.invisibleAnnotations)
                        .filter(Objects::nonNull)
                        .flatMap(List::stream)
                        .noneMatch(mark -> mark.desc.endsWith("/Internal;"));
    }

    private static byte[] signatures(ClassNode type) {
        type.methods.removeIf(method -> (method.access & VISIBLE) == 0);
        type.fields.removeIf(field -> (field.access & VISIBLE) == 0 && !field.name.equals("serialVersionUID"));
        ClassWriter writer = new ClassWriter(0);
        type.accept(writer);
        return writer.toByteArray();
    }
}
