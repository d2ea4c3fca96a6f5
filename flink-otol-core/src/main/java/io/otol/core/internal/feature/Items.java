package io.otol.core.internal.feature;

import java.util.List;

/** A field that holds any number of distinct words or tags. */
public interface Items {
    String name();

    List<String> items();
}
