package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.output.encode.ModelJson;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.record.ModelExport;
import java.io.BufferedOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A file of exported models. It may be their only copy, so new ones gather in a draft beside it, and it is only ever replaced whole. */
public final class ExportFile {
    private final Location.File file;
    private final Path target;

    /** What models must share to be of one export. */
    public record Family(
            Map<String, String> structure, @Nullable String target) implements Serializable {
        boolean has(ModelExport model) {
            return structure.equals(model.structure())
                    && Objects.equals(target, model.settings().get("target"));
        }
    }

    ExportFile(Location.File file) throws IOException {
        this.file = file;
        target = file.real();
    }

    /** Empty for a stream or a topic, which take models as they come. */
    public static Optional<ExportFile> at(@Nullable Location location) throws IOException {
        return location instanceof Location.File file && file.isPlain()
                ? Optional.of(new ExportFile(file))
                : Optional.empty();
    }

    public Location.File file() {
        return file;
    }

    public boolean isEmpty() {
        return target.toFile().length() == 0;
    }

    /** A hidden file next to the export. */
    public Path beside(String suffix) {
        return target.resolveSibling("." + target.getFileName() + "." + suffix);
    }

    /** Makes the draft if it is missing. */
    public Location.File draft() throws IOException {
        Path draft = beside("draft");
        WholeFiles.createLike(target, draft);
        return new Location.File("the draft of " + file.name(), draft.toString());
    }

    public boolean hasDraft() {
        return beside("draft").toFile().length() > 0;
    }

    public void discardDraft() throws IOException {
        Files.deleteIfExists(beside("draft"));
    }

    /** The draft becomes the export, unless it has no model and the export has. Returns whether it did. */
    public boolean publish() throws IOException {
        if (!hasDraft() && !isEmpty()) {
            discardDraft();
            return false;
        }
        WholeFiles.replace(target, draft().path());
        return true;
    }

    /** Each model of the draft takes the place of its key's in the export. The other keys keep theirs. */
    public void merge(Family family) throws IOException {
        if (hasDraft()) {
            writeLatest(family, target);
        }
        discardDraft();
    }

    /** Starts the draft with all that {@link #merge} would keep, for a job that will {@link #publish}. */
    void carryOver(Family family) throws IOException {
        writeLatest(family, draft().path());
    }

    /** Copies the export back to the draft, if a stored job had written its start. */
    void reopen(FilePosition stored) throws IOException {
        if (!hasDraft() && !isEmpty() && OutputFile.holds(file, stored)) {
            Files.copy(target, draft().path(), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    /** In two passes, so that only the keys are held in memory. */
    private void writeLatest(Family family, Path destination) throws IOException {
        Map<GroupExports.Owner, Integer> toCome = new HashMap<>();
        Set<String> strangers = new HashSet<>();
        forEach(model -> {
            if (family.has(model)) {
                toCome.merge(GroupExports.ownerOf(model), 1, Integer::sum);
            } else {
                strangers.add(model.key());
            }
        });
        if (!strangers.isEmpty()) {
            Notices.give(file.name() + " had " + Numbers.count(strangers.size(), "model")
                    + " of a job with other settings, fields or target, which this job's export replaces");
        }
        Path merged = beside("merged");
        try {
            WholeFiles.createLike(target, merged);
            JsonLine json = new JsonLine();
            try (OutputStream out = new BufferedOutputStream(new FileOutputStream(merged.toFile()))) {
                forEach(model -> {
                    if (family.has(model) && toCome.merge(GroupExports.ownerOf(model), -1, Integer::sum) == 0) {
                        writeLine(json.of(model, Channels.MODELS.columns()), out);
                    }
                });
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
            WholeFiles.replace(destination, merged);
        } finally {
            Files.deleteIfExists(merged);
        }
    }

    private static void writeLine(byte[] line, OutputStream out) {
        try {
            out.write(line);
            out.write('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void forEach(Consumer<ModelExport> action) throws IOException {
        for (Path source : List.of(target, beside("draft"))) {
            if (source.toFile().length() > 0) {
                try (InputStream in = new FileInputStream(source.toFile())) {
                    ModelJson.read(
                            in,
                            action,
                            damage -> Notices.give(
                                    file.name() + " had a part that cannot be kept: " + damage.getMessage()));
                }
            }
        }
    }
}
