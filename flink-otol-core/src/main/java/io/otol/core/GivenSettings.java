package io.otol.core;

import java.io.Serializable;
import java.util.Map;

/** The settings that the user gave, already parsed. */
record GivenSettings(Map<Setting, Serializable> values) {
    boolean has(Setting setting) {
        return values.containsKey(setting);
    }

    boolean is(Setting setting, Object value) {
        return value.equals(values.get(setting));
    }

    @SuppressWarnings("unchecked") // Each setting's parser and builder method give it one type.
    <T extends Serializable> T get(Setting setting, T otherwise) {
        return (T) values.getOrDefault(setting, otherwise);
    }
}
