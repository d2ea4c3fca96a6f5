/**
 * Turns what earlier releases stored into today's bytes, before anything else reads it. No other package knows of them. Not public API.
 *
 * <ul>
 *   <li>Layout 4 is that of format 3. It lists its stages, with their constants, and gives each stage and each monitor a version.
 *   <li>Layout 3 has one fixed row of figures in place of the monitors.
 *   <li>Layout 2 is that of format 2. It has no recovery around a scaler, no safety net and no warm skill.
 *   <li>Layout 1 is that of format 1. It lists no stages, since all models had the same, and has no times and no naive rules.
 * </ul>
 *
 * <p>A model of any layout may have the stages of an earlier one, since those releases kept them.
 */
@NullMarked
package io.otol.core.internal.migrate;

import org.jspecify.annotations.NullMarked;
