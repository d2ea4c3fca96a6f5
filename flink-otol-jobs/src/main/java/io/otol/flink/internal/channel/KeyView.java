package io.otol.flink.internal.channel;

import io.otol.core.Metrics;
import io.otol.core.Model;
import io.otol.core.Outcome;
import io.otol.core.Outlook;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.record.ModelExport;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@link Channel} may ask of a key that has just learned an event, or that ends. */
public interface KeyView {
    String key();

    KeyState state();

    Model model();

    /** Of the event that was just learned; null if the key ends. */
    @Nullable
    Outcome outcome();

    /** The model's, which from now on count as reported. */
    Metrics takeMetrics();

    /** As many steps as the job asks for. */
    List<Outlook> forecast();

    ModelExport export() throws Exception;

    /** Whether the key ends with something that the next run is to go on with. */
    boolean hasBacklog();
}
