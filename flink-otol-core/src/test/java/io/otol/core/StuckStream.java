package io.otol.core;

import java.util.Locale;

/** The streams on which release 0.2.0 got stuck. Its models, stored long after the shock, are goldens. */
enum StuckStream {
    STUCK_FEATURE("", false, Shock.STUCK_FEATURE),
    STUCK_LABEL("", false, Shock.STUCK_LABEL),
    NEW_UNIT("", false, Shock.SMALLER_FEATURE),
    NEW_ORIGIN("", false, Shock.MOVED_FEATURE),
    IDLE("", true, Shock.LONG_IDLE),
    COUNTS("loss=poisson", true, Shock.STUCK_FEATURE),
    CLASSES("task=classification", false, Shock.STUCK_FEATURE),
    D_OGD("algorithm=d-ogd", false, Shock.STUCK_FEATURE);

    private static final int STORED_AFTER = 2000;

    private final String settings;
    private final boolean timed;
    private final Shock shock;

    StuckStream(String settings, boolean timed, Shock shock) {
        this.settings = settings;
        this.timed = timed;
        this.shock = shock;
    }

    ShockedStream stream() {
        return new ShockedStream(Specs.of(settings), 1, 2, timed, 0, shock, 1e6, 1500);
    }

    /** How many events the stored model has learned. */
    int learned() {
        return stream().end() + STORED_AFTER;
    }

    String file() {
        return "v2/stuck/" + name().toLowerCase(Locale.ROOT).replace('_', '-') + ".json";
    }
}
