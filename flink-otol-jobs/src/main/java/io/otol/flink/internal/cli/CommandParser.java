package io.otol.flink.internal.cli;

import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.ConfigFile;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.job.option.Section;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.UsageException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine;

/** Parses one command's options with picocli, and writes its help. */
final class CommandParser {
    private static final int HELP_WIDTH = 110;

    private final Command command;
    private final CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();
    private final CommandLine parser;

    CommandParser(Command command) {
        this.command = command;
        for (Option<?> option : command.options()) {
            // These may stand alone.
            String alone = option.isFlag() ? "true" : option.equals(Options.WEB_UI) ? "8081" : null;
            CommandLine.Model.OptionSpec.Builder builder = CommandLine.Model.OptionSpec.builder(option.flag())
                    .type(String.class)
                    .arity(alone == null ? "1" : "0..1")
                    .paramLabel(option.isFlag() ? " " : option.valueName())
                    .hideParamSyntax(true)
                    .description(option.description().replace("%", "%%"));
            spec.addOption((alone == null ? builder : builder.fallbackValue(alone)).build());
        }
        spec.usageMessage().width(HELP_WIDTH).longOptionsMaxWidth(30);
        parser = new CommandLine(spec)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setUnmatchedArgumentsAllowed(true)
                .setInterpolateVariables(false);
    }

    /** Every value is checked here, so that a wrong one is told before anything starts. */
    Arguments parse(List<String> words) {
        CommandLine.ParseResult result;
        try {
            result = parser.parseArgs(words.toArray(String[]::new));
        } catch (CommandLine.ParameterException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
        if (!result.unmatched().isEmpty()) {
            throw unknown(result.unmatched().get(0));
        }
        Arguments arguments = given(result, Arguments.NONE);
        if (arguments.has(Options.CONFIG)) {
            arguments = given(result, ConfigFile.read(arguments.get(Options.CONFIG), command.options()));
        }
        command.options().forEach(arguments::find);
        if (arguments.has(Options.FORECAST) && !arguments.has(Options.FORECASTS)) {
            arguments = arguments.with(Options.FORECASTS, "-");
        }
        return arguments;
    }

    String help() {
        StringBuilder text =
                new StringBuilder("Usage: otol " + command.word() + " [OPTION]...\n" + command.help + "\n");
        CommandLine.Help help = new CommandLine.Help(
                spec.parser(new CommandLine.Model.ParserSpec().separator(" ")),
                CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF));
        for (Section section : command.sections) {
            List<CommandLine.Model.OptionSpec> options = section.options().stream()
                    .map(option -> spec.findOption(option.flag()))
                    .toList();
            text.append('\n')
                    .append(section.title().equals(command.word()) ? "Options" : section.title())
                    .append(":\n")
                    .append(help.optionListExcludingGroups(
                            options, help.createDefaultLayout(), null, help.createDefaultParamLabelRenderer()));
        }
        return text.toString();
    }

    static String overview() {
        return "Usage: otol COMMAND [OPTION]...\nOnline learning for Apache Flink: one model per key that keeps learning.\n\n"
                + Arrays.stream(Command.values())
                        .map(command -> String.format("  %-9s%s\n", command.word(), command.help))
                        .collect(Collectors.joining())
                + "\n'otol COMMAND --help' lists a command's options.\n";
    }

    private Arguments given(CommandLine.ParseResult result, Arguments base) {
        Arguments arguments = base;
        for (Option<?> option : command.options()) {
            if (result.hasMatchedOption(option.flag())) {
                arguments = arguments.with(
                        option, result.matchedOption(option.flag()).stringValues());
            }
        }
        return arguments;
    }

    private UsageException unknown(String word) {
        if (!word.startsWith("-")) {
            return new UsageException(Names.quote(word)
                    + " follows no option; a file goes after --input, and a list has commas but no spaces");
        }
        String flag = word.replaceFirst("=.*", "");
        return new UsageException(command.word() + " has no option " + flag + "; the nearest are "
                + Names.list(
                        Names.nearest(
                                flag,
                                command.options().stream().map(Option::flag).toList()),
                        3));
    }
}
