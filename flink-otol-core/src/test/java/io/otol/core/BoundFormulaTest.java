package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.Domains;
import io.otol.core.part.MirrorMap;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The reported bound is the manual's formula. That regret stays under it would also hold for one that is far too large. */
class BoundFormulaTest {
    private static final double G = 50;
    private static final double D = 6;
    private static final int T = 40;
    private static final int K = 25;
    private static final String THEORY = " preset=theory radius=3 gradient-bound=50 construct-iterations=25";

    private static Model learned(LearnerSpec spec) {
        Model model = spec.newModel("k");
        Random random = new Random(4);
        for (int t = 0; t < T; t++) {
            model.learn(Specs.example(1, random.nextDouble()), random.nextDouble());
        }
        return model;
    }

    private static Metrics metrics(String settings) {
        return learned(Specs.of(settings + THEORY)).metrics();
    }

    @Test
    void ofDOgd() {
        Metrics metrics = metrics("algorithm=d-ogd");
        double slack = T * 1.5 * G * D / Math.sqrt(K);

        assertThat(metrics.regretBound())
                .isCloseTo(
                        G * metrics.pathLength()
                                + 1.5 * G * D * Math.sqrt(T)
                                + Math.max(3 * G * D * Math.sqrt(T), slack),
                        within(1e-6));
        Metrics fewSteps = learned(Specs.of("algorithm=d-ogd" + THEORY.replace("=25", "=4")))
                .metrics();
        assertThat(fewSteps.regretBound())
                .isCloseTo(G * fewSteps.pathLength() + 1.5 * G * D * Math.sqrt(T) + T * 1.5 * G * D / 2, within(1e-6));
    }

    /** An exact expert has lost nothing, so E is 0. */
    @Test
    void ofOmgdAndOtOgd() {
        Metrics omgd = metrics("algorithm=omgd expert-source=exact");
        Metrics ogd = metrics("algorithm=ot-ogd expert-source=exact horizon=100");
        double step = D / (G * 10);

        assertThat(omgd.regretBound()).isCloseTo(G * omgd.pathLength(), within(1e-6));
        assertThat(ogd.regretBound())
                .isCloseTo((D * D + 2 * D * ogd.pathLength()) / (2 * step) + step * G * G * T / 2, within(1e-6));
    }

    /** The Euclidean map's gradient is the weights, so G* lies between 0 and the radius. */
    @Test
    void ofOtOmd() {
        Metrics metrics = metrics("algorithm=ot-omd mirror=euclidean expert-source=exact horizon=100");
        double range = MirrorMap.euclidean().range(Domains.ball(3), 2);
        double step = Math.sqrt(2 * range / 100) / G;
        double fixed = range / step + step * G * G * T / 2;

        assertThat((metrics.regretBound() - fixed) * step / metrics.pathLength())
                .isBetween(0.1, 3.0);
    }

    @Test
    void otherSettingsEndTheBound() {
        byte[] stored = learned(Specs.of("algorithm=d-ogd" + THEORY)).toBytes(null);
        Metrics metrics = Model.fromBytes(Specs.of("algorithm=d-ogd" + THEORY.replace("=50", "=60")), "k", stored, null)
                .metrics();

        assertThat(metrics.regretBound()).isNaN();
        assertThat(metrics.brokenAssumption()).contains("the settings changed");
    }
}
