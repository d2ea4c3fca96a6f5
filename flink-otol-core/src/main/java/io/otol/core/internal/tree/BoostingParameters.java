package io.otol.core.internal.tree;

/**
 * The constants of a {@link Booster}.
 *
 * @param window how many of the latest events it keeps
 * @param sample how many of them choose a tree's splits
 * @param trees how many trees it keeps
 * @param interval the events between two trees, once the window is full
 * @param rate the share of its fitted leaves that a tree starts with
 * @param fade multiplies all older trees with each new one
 * @param penalty the L2 penalty on a leaf
 */
public record BoostingParameters(
        int window, int sample, int trees, int depth, int interval, double rate, double fade, double penalty) {}
