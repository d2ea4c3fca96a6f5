package io.otol.core.internal.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.otol.core.Specs;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Norm;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdjustTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void leavesTheResultNoFartherFromTheNewExpertThanTheCandidateCouldBeFromTheOld(boolean inNewtonsNorm) {
        Random random = new Random(5);
        Geometry.Scratch scratch = new Geometry.Scratch();
        int reflections = 0;
        for (int trial = 0; trial < 2000; trial++) {
            int size = 1 + random.nextInt(6);
            Domain domain = List.of(Domains.ball(1), Domains.box(-0.5, 1), Domains.simplex())
                    .get(trial % 3);
            NewtonGeometry norm = new NewtonGeometry(new double[0]).widened(size, 1);
            for (int i = 0; inNewtonsNorm && i < 4; i++) {
                norm.absorb(Specs.gaussians(random, size), scratch);
            }
            double[] previous = Specs.gaussians(random, size);
            double[] expert = Specs.gaussians(random, size);
            domain.project(previous);
            domain.project(expert);
            double[] candidate = Specs.gaussians(random, size);
            double[] adjusted = candidate.clone();

            reflections += new Adjust().reflect(adjusted, previous, expert, inNewtonsNorm ? norm : null) ? 1 : 0;
            domain.project(adjusted, norm);

            assertThat(distance(adjusted, expert, norm))
                    .isLessThanOrEqualTo(distance(candidate, previous, norm) + 1e-9);
        }
        assertThat(reflections).isBetween(500, 1500);
    }

    private static double distance(double[] a, double[] b, Norm norm) {
        double[] difference = new double[a.length];
        double[] product = new double[a.length];
        Vectors.combine(1, a, -1, b, difference);
        norm.multiply(difference, product);
        return Math.sqrt(Vectors.dot(difference, product));
    }

    @Test
    void projectsExactlyInTheNorm() {
        Random random = new Random(6);
        Geometry.Scratch scratch = new Geometry.Scratch();
        for (int trial = 0; trial < 300; trial++) {
            Domain domain = List.of(Domains.ball(1), Domains.box(-0.5, 1), Domains.simplex())
                    .get(trial % 3);
            Geometry matrix = (trial % 2 == 0
                            ? new NewtonGeometry(new double[0])
                            : new DiagonalGeometry(new double[0], true))
                    .widened(4, 0.01);
            matrix.absorb(Specs.gaussians(random, 4), scratch);
            Norm norm = matrix.absorb(Specs.gaussians(random, 4), scratch);
            double[] point = Specs.gaussians(random, 4);
            double[] nearest = point.clone();
            domain.project(nearest, norm);

            // At the nearest point, no point of the domain lies farther along H·(point − nearest).
            double[] pull = new double[4];
            Vectors.add(-1, nearest, point);
            norm.multiply(point, pull);
            assertThat(Vectors.dot(pull, nearest)).isCloseTo(domain.support(pull), within(1e-9));
        }
    }

    @Test
    void newtonsMatrixStaysPositiveDefiniteOverTenMillionNearlyParallelGradients() {
        SplittableRandom random = new SplittableRandom(7);
        Geometry.Scratch scratch = new Geometry.Scratch();
        NewtonGeometry matrix = new NewtonGeometry(new double[0]).widened(3, 1e-3);
        double[] gradient = new double[3];
        for (int t = 0; t < 10_000_000; t++) {
            gradient[0] = 1e3 * (random.nextDouble() - 0.5);
            gradient[1] = gradient[0];
            gradient[2] = random.nextDouble() - 0.5;
            matrix.absorb(gradient, scratch);
        }

        // No gradient ever pointed this way, so the matrix must still be epsilon there.
        double[] solved = new double[3];
        matrix.solve(new double[] {1, -1, 0}, solved);
        assertThat(solved[0] - solved[1]).isCloseTo(2 / 1e-3, withinPercentage(1));
    }
}
