/**
 * The bytes that checkpoints, savepoints and exports share. Not public API.
 *
 * <p>A <em>number</em> or a long takes 8 bytes, little-endian. A float or an int takes 4. A <em>count</em> or a flag is an unsigned LEB128. An
 * array, a UTF-8 text or nested bytes start with their length as a count. Every whole starts with its <em>layout</em>, as a count.
 *
 * <pre>
 * learner    layout, structure (long), optional stages (count), rounds (count), D-Regret (number), the top stage's state
 * model      a learner, then each monitor's tag (count) and state, then a tag of 0
 * </pre>
 *
 * <p>Each {@code transfer} method lists its own part. The structure is a hash of {@code LearnerSpec.structure()}. With the optional stages it says
 * which pipeline wrote the bytes, so no stage or constant is stored. To change what a stage or a monitor stores, raise {@code
 * StateStream.LAYOUT} and convert the last layout in the package {@code migrate}.
 */
@NullMarked
package io.otol.core.internal.codec;

import org.jspecify.annotations.NullMarked;
