package io.otol.flink.internal.state;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Forecast;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Workspace;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.state.Journal.Lesson;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Rejection;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The one way to a key's model. It knows what each use changes, and so the least that must be written to store the model. */
public final class ModelStore {
    /** Most keys of a large population never get more events. With 32 features so many take a fifth of a model of {@code auto}. */
    private static final int LONGEST_YOUTH = 5;

    /** Each read learns a journal again, and storing a model costs about as much as seven events. This many keep the sum lowest. */
    private static final int LONGEST_JOURNAL = 3;

    private final LearnerSpec spec;
    private final @Nullable ObjectCodec objects;
    private final @Nullable ModelExport prior;
    private final Consumer<Rejection> dropped;

    /** Null if the models are always stored whole. */
    private final @Nullable Journal emptyJournal;

    private final Map<ByteBuffer, LearnerSpec> journalSpecs = new HashMap<>();
    private final Workspace workspace = new Workspace();

    /**
     * @param objects needed only for a learner of the user's own
     * @param prior what a new key starts from
     * @param dropped hears of a journal's event that this release refuses
     */
    public ModelStore(
            LearnerSpec spec, @Nullable ObjectCodec objects, @Nullable ModelExport prior, Consumer<Rejection> dropped) {
        this.spec = spec;
        this.objects = objects;
        this.prior = prior;
        this.dropped = dropped;
        byte[] settings = JournalSettings.pack(spec);
        emptyJournal = settings == null ? null : new Journal(settings, List.of());
    }

    public Workspace workspace() {
        return workspace;
    }

    /** The key's model, or a new one, for a caller that does not change it. */
    public Model read(Key key) {
        ModelSlot slot = key.state().model;
        Model model = slot.model;
        if (model == null) {
            model = slot.isFilled() ? restore(key.name(), slot) : create(key.name(), slot);
            slot.model = model;
            slot.objects = objects;
            slot.snapshot = ModelSlot.NONE;
        }
        if (key.group() != null) {
            slot.dropSnapshot();
            key.group().model(spec).adopt(model);
        }
        return model;
    }

    /** The key's model, for any change but {@link #learn}. */
    public Model edit(Key key) {
        Model model = read(key);
        key.state().model.dropSnapshot();
        return model;
    }

    /**
     * @param className null unless the label is one of many classes
     * @param made the forecast that a late label is charged to
     * @throws RefusedException as the model does
     */
    public Outcome learn(Key key, Example example, double label, @Nullable String className, @Nullable Forecast made) {
        Outcome outcome = teach(read(key), example, label, className, made);
        ModelSlot slot = key.state().model;
        Journal journal = slot.journal == null && slot.isApart ? emptyJournal : slot.journal;
        if (journal != null && journal.lessons().size() < (slot.isApart ? LONGEST_JOURNAL : LONGEST_YOUTH)) {
            slot.journal = journal.plus(new Lesson(
                    new Event(null, null, Event.NO_TIME, example, label, className, null, Map.of(), null),
                    made == null ? Pending.NO_FORECAST : made.toBytes()));
        } else {
            slot.dropSnapshot();
        }
        return outcome;
    }

    /** Empty if the key has no model. */
    public byte[] bytes(Key key) {
        return key.state().hasModel() ? read(key).toBytes(objects) : ModelSlot.NONE;
    }

    private Model create(String name, ModelSlot slot) {
        if (prior != null) {
            return Model.fromPrior(spec, name, prior.state(), objects);
        }
        slot.journal = emptyJournal;
        return spec.newModel(name);
    }

    private Model restore(String name, ModelSlot slot) {
        Journal journal = slot.journal;
        if (journal == null) {
            return Model.fromBytes(spec, name, slot.snapshot, objects);
        }
        LearnerSpec then = journalSpecs.computeIfAbsent(
                ByteBuffer.wrap(journal.settings()), packed -> JournalSettings.unpack(journal.settings(), spec));
        Model model = slot.isYoung() ? then.newModel(name) : Model.fromBytes(then, name, slot.snapshot, null);
        boolean staysValid = then == spec && (slot.isYoung() || slot.isApart);
        for (Lesson lesson : journal.lessons()) {
            Event event = lesson.event();
            try {
                teach(
                        model,
                        requireNonNull(event.example()),
                        event.label(),
                        event.labelText(),
                        lesson.forecast().length == 0 ? null : Forecast.fromBytes(then, lesson.forecast()));
            } catch (RefusedException e) {
                staysValid = false;
                dropped.accept(Rejection.of(
                        event.withKey(name),
                        "an earlier release had learned it, and it is now dropped: " + e.getMessage()));
            }
        }
        if (!staysValid) {
            slot.dropSnapshot();
        }
        return then == spec ? model : Model.fromBytes(spec, name, model.toBytes(null), objects);
    }

    private Outcome teach(
            Model model, Example example, double label, @Nullable String className, @Nullable Forecast made) {
        return className != null
                ? model.learn(example, className, made, workspace)
                : model.learn(example, label, made, workspace);
    }
}
