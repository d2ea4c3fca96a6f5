package io.otol.core.part;

/** An expert source whose expert nearly minimises the round's loss, as OT-OGD and OT-OMD assume. */
@FunctionalInterface
public interface Oracle extends ExpertSource {}
