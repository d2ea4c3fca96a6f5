package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.Savepoints;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.sink.ExportFile;
import java.util.Set;

/** {@code models}. */
final class ExportCommand {
    private ExportCommand() {}

    static int run(Arguments arguments, Console console) throws Exception {
        Location to = arguments.find(Options.MODELS).orElse(new Location.Standard());
        ExportFile export = ExportFile.at(to).orElse(null);
        try {
            Savepoints.exportModels(
                    arguments.get(Options.SAVEPOINT),
                    arguments.get(Options.UID),
                    Set.copyOf(arguments.all(Options.ONLY)),
                    export == null ? to : export.draft());
            if (export != null) {
                LocalExport.publish(export, console);
            }
            return 0;
        } finally {
            if (export != null) {
                export.discardDraft();
            }
        }
    }
}
