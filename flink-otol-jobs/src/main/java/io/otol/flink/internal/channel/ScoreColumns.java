package io.otol.flink.internal.channel;

import static io.otol.flink.internal.channel.Column.count;
import static io.otol.flink.internal.channel.Column.number;
import static io.otol.flink.internal.channel.Column.text;

import io.otol.core.DcRisk;
import io.otol.core.ForecastSkill;
import io.otol.core.Skill;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** The columns that a key's metrics and a run's summary share. */
public final class ScoreColumns {
    private static final Column<Skill> NAIVE = text(
            "naive",
            skill -> Double.isNaN(skill.naiveLoss()) ? null : skill.naive().toString());

    public static final List<Column<Skill>> SKILL = List.of(
            NAIVE,
            number("naiveLoss", Skill::naiveLoss),
            number("r2", Skill::r2),
            number("precision", Skill::precision),
            number("recall", Skill::recall),
            number("auc", Skill::auc),
            number("baselineLoss", Skill::baselineLoss));

    private static final List<Column<ForecastSkill.Figures>> FIGURES = List.of(
            count("labels", ForecastSkill.Figures::labels),
            number("wape", ForecastSkill.Figures::wape),
            number("bias", ForecastSkill.Figures::bias),
            number("mase", ForecastSkill.Figures::mase),
            number("coverage", ForecastSkill.Figures::coverage),
            number("naiveWape", ForecastSkill.Figures::naiveWape),
            number("naiveMase", ForecastSkill.Figures::naiveMase));

    /** The members of a backtest of the forecasts. */
    public static final List<Column<ForecastSkill>> FORECAST = Stream.concat(
                    Column.allWithin(ForecastSkill::overall, FIGURES).stream(),
                    Stream.of(new Column<ForecastSkill>(
                            "byStep",
                            Column.Type.ROW_LIST,
                            ForecastSkill::steps,
                            Stream.concat(
                                            Stream.of(Column.of("step", Column.Type.INT, ForecastSkill.Figures::step)),
                                            FIGURES.stream())
                                    .toList())))
            .toList();

    /** The same, and how the sums of whole forecasts did. */
    public static final List<Column<ForecastSkill>> FORECAST_AND_SUM = Stream.concat(
                    FORECAST.stream(),
                    Stream.of(Column.<ForecastSkill, ForecastSkill.Sums>row(
                            "sum",
                            skill -> skill.sum().sums() == 0 ? null : skill.sum(),
                            List.of(
                                    count("sums", ForecastSkill.Sums::sums),
                                    number("wape", ForecastSkill.Sums::wape),
                                    number("bias", ForecastSkill.Sums::bias),
                                    number("coverage", ForecastSkill.Sums::coverage),
                                    Column.quantiles(ForecastSkill.Sums::quantiles)))))
            .toList();

    private ScoreColumns() {}

    public static <T> Column<T> warm(Function<T, Skill> getter) {
        return Column.row(
                "warm",
                getter,
                List.of(
                        count("events", Skill::events),
                        number("avgLoss", Skill::loss),
                        number("ogdLoss", Skill::ogdLoss),
                        NAIVE,
                        number("naiveLoss", Skill::naiveLoss),
                        number("r2", Skill::r2),
                        number("mae", Skill::mae),
                        number("rmse", Skill::rmse),
                        number("logLoss", Skill::logLoss),
                        number("accuracy", Skill::accuracy),
                        number("baselineLoss", Skill::baselineLoss)));
    }

    public static <T> Column<T> risk(Function<T, DcRisk> getter) {
        return Column.row(
                "dcRisk",
                getter,
                List.of(
                        number("value", DcRisk::value),
                        text("kind", risk -> risk.isExact() ? "exact" : "estimated"),
                        text("comparator", risk -> risk.comparator().name().toLowerCase(Locale.ROOT)),
                        number("lower", DcRisk::lower),
                        number("upper", DcRisk::upper)));
    }
}
