/**
 * Haddouche, Wintenberger and Guedj, <em>Online (Non-)Convex Learning via Tempered Optimism</em> (arXiv 2301.07530).
 * Every algorithm is one {@link Method}: a {@link Step}, an expert, and the {@link Trust} put in that expert.
 * {@link Tempered} holds a key's predictor, and {@link Update} is the body of each algorithm's loop. Not public API.
 *
 * <table>
 * <caption>The algorithms</caption>
 * <tr><th>in the paper<th>step<th>trust
 * <tr><td>Algorithm 1, OT-OGD<td>{@link GradientStep}<td>{@link Trust#INTERPOLATE}
 * <tr><td>Algorithm 2, OT-OMD<td>{@link MirrorStep}; by default {@link BlendStep} on the simplex<td>{@link Trust#INTERPOLATE}
 * <tr><td>Algorithm 4, D-OGD<td>{@link GradientStep}<td>{@link Trust#ADJUST}
 * <tr><td>Algorithm 6, OT-ONS<td>{@link MatrixStep}<td>{@link Trust#ADJUST}
 * <tr><td>Algorithm 7, OT-AdaGrad<td>{@link MatrixStep}<td>{@link Trust#ADJUST}
 * <tr><td>OGD, ONS and AdaGrad<td>as above<td>{@link Trust#NONE}
 * <tr><td>OMGD<td>none<td>{@link Trust#FULL}
 * </table>
 *
 * <table>
 * <caption>Their parts and guarantees</caption>
 * <tr><th>in the paper<th>here
 * <tr><td>Algorithm 3, Adjust; Performance; the lemma that Adjust loses no distance<td>{@link Adjust}
 * <tr><td>Algorithm 5, Construct<td>{@link Construct}, with the steps of {@link InnerSteps}
 * <tr><td>The round's loss ℓₜ<td>{@link RoundLoss}, of a linear model or a {@link Network}
 * <tr><td>The expert νₜ and the oracle<td>{@link io.otol.core.part.Experts} picks among the methods of {@link Update}
 * <tr><td>The path lengths P and S<td>{@link ExpertPath}
 * <tr><td>The infimum in D-Regret<td>{@link LeastLoss}
 * <tr><td>The steps of the D-Regret theorems of OT-OGD, OT-OMD, D-OGD, OT-ONS and OT-AdaGrad<td>{@link Theorem}
 * <tr><td>The bounds of those five, and Construct's lemma<td>{@link Guarantee}
 * <tr><td>The D-C-Risk theorems of D-OGD, OT-ONS and OT-AdaGrad<td>No bound is computed. {@code DcRisk} measures the risk
 * </table>
 */
@NullMarked
package io.otol.core.internal.paper;

import org.jspecify.annotations.NullMarked;
