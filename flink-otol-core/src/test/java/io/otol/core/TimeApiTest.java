package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.part.RefusedException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.time.ZoneId;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Times on examples, the settings that concern them, and the loss of a label that waits. */
class TimeApiTest {
    /** An example with the feature 1.5 and an importance of 2, as the first release serialised it. */
    private static final String OLD_EXAMPLE =
            "rO0ABXNyABRpby5vdG9sLmNvcmUuRXhhbXBsZQAAAAAAAAABAgAFRAAIYmFzZWxpbmVEAAppbXBvcnRhbmNlRAAEbWVhbkwA"
                    + "BmV4cGVydHQAF0xpby9vdG9sL2NvcmUvRmVhdHVyZXM7TAAIZmVhdHVyZXNxAH4AAXhwf/gAAAAAAABAAAAAAAAAAH/4AAAA"
                    + "AAAAcHNyABVpby5vdG9sLmNvcmUuRmVhdHVyZXMAAAAAAAAAAQIABFoABnNwYXJzZVsACmNhdGVnb3JpZXN0ABNbTGphdmEv"
                    + "bGFuZy9TdHJpbmc7WwAFbmFtZXNxAH4ABFsABnZhbHVlc3QAAltEeHAAcHB1cgACW0Q+powUq2NaHgIAAHhwAAAAAT/4AAAA"
                    + "AAAA";

    private static Object deserialise(byte[] bytes) throws IOException, ClassNotFoundException {
        return new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
    }

    @Test
    void anExampleKeepsItsTimeThroughChangesAndSerialisation() throws IOException, ClassNotFoundException {
        Example plain = Specs.example(1.5).withImportance(2);
        Example timed = plain.withTime(-5, 3600)
                .withMean(1)
                .withBaseline(2)
                .withExpert(null)
                .withImportance(3);
        assertThat(List.of(timed.hasTime(), timed.time(), timed.offsetSeconds()))
                .isEqualTo(List.of(true, -5L, 3600));
        assertThat(plain.withTime(0)).isNotEqualTo(plain);

        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(List.of(plain, timed, plain.withTime(0)));
        }
        assertThat(deserialise(bytes.toByteArray())).isEqualTo(List.of(plain, timed, plain.withTime(0)));
        assertThat(deserialise(Base64.getDecoder().decode(OLD_EXAMPLE))).isEqualTo(plain);
        assertThatIllegalArgumentException().isThrownBy(() -> plain.withTime(0, Integer.MIN_VALUE));
    }

    @Test
    void anEventMayBeOnlyATimeInEitherForm() {
        List<Features> forms = List.of(Features.of(), Features.builder().build());
        for (Features first : forms) {
            Model model = Specs.of("").newModel("k");
            for (int t = 0; t < 30; t++) {
                model.learn(Example.of(t == 0 ? first : forms.get(t % 2)).withTime(t * Series.DAY), 7);
            }
            assertThat(model.forecast(2)).extracting(Outlook::prediction).containsExactly(7.0, 7.0);
        }
    }

    @Test
    void seasonsAreTheDefaultOfAutoAloneAndNeedATimeOnlyIfAskedFor() {
        assertThat(List.of("", "algorithm=ogd", "seasons=none", "seasons=auto", "algorithm=ogd seasons=week"))
                .map(Specs::of)
                .map(spec -> spec.usesTime() + " " + spec.needsTime())
                .containsExactly("true false", "false false", "false false", "true true", "true true");
        assertThat(LearnerSpec.builder().seasons("Year, day").build().settings())
                .containsEntry("seasons", "day,year");
        assertThat(Specs.of("").zone()).isEmpty();
        assertThat(LearnerSpec.builder().zone(ZoneId.of("Asia/Tokyo")).build().zone())
                .contains(ZoneId.of("Asia/Tokyo"));
        for (String wrong : List.of("seasons=month", "seasons=auto,day", "seasons=", "zone=Mars/Olympus")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Specs.of(wrong))
                    .withMessageStartingWith("--" + wrong.substring(0, 4));
        }
    }

    @Test
    void aStoredModelOutlivesBothSettingsAndKeepsItsSeasons() {
        Model model = Series.trained("", Series.hourly(5));
        Model without = Model.fromBytes(Specs.of("seasons=none"), "k", model.toBytes(null), null);
        Model zoned = Model.fromBytes(Specs.of("zone=UTC"), "k", model.toBytes(null), null);
        Model again = Model.fromBytes(model.spec(), "k", without.toBytes(null), null);
        assertThat(again.forecast(24)).isEqualTo(zoned.forecast(24)).isEqualTo(model.forecast(24));
        assertThat(without.predict(Specs.example()
                                .withTime(model.forecast(1).get(0).time()))
                        .prediction())
                .isEqualTo(without.predict(Specs.example()
                                .withTime(model.forecast(9).get(8).time()))
                        .prediction());
    }

    @Test
    void aKeyThatStartsFromAnotherHasItsSeasonsAndItsOwnTimes() {
        Model prior = Series.trained("", Series.hourly(10));
        Model model = Model.fromPrior(prior.spec(), "new", prior.toBytes(null), null);
        assertThat(model.forecast(1)).isEmpty();
        model.learn(Series.at(Series.START), 100);
        Outlook peak = model.forecast(8).get(7);
        assertThat(peak.time()).isEqualTo(Series.START + 8 * Series.HOUR);
        assertThat(peak.prediction()).isBetween(180.0, 192.0);
    }

    @Test
    void aForecastKnowsTheLossThatItWillBeCharged() {
        Model model = Series.trained("loss=poisson", Series.hourly(2));
        Example example = Series.at(Series.START + 2 * Series.DAY);
        Forecast forecast = model.predict(example);
        model.learn(example, 90);
        assertThat(forecast.loss(120))
                .isEqualTo(model.learn(example, 120, forecast).loss());
        for (double wrong : new double[] {-1, Double.NaN, 1e31}) {
            assertThatThrownBy(() -> forecast.loss(wrong)).isInstanceOf(RefusedException.class);
        }
    }

    @Test
    void aKeyThatStartsWithOnlyATimeStillTakesArraysOrNames() {
        for (Features features :
                List.of(Features.of(2.0), Features.builder().number("price", 2).build())) {
            for (Features none : List.of(Features.of(), Features.builder().build())) {
                Model model = LearnerSpec.builder().build().newModel("k");
                model.learn(Example.of(none).withTime(0), 1);
                assertThat(model.learn(Example.of(features).withTime(3_600_000), 2)
                                .forecast()
                                .t())
                        .isEqualTo(2);
                assertThat(model.weights().byName()).isNotEmpty();
            }
        }
    }
}
