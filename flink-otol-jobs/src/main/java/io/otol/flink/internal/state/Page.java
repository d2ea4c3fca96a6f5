package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.record.KeyAlert;
import org.apache.flink.api.common.typeinfo.TypeInfo;

/**
 * An alert on its way to the pager.
 *
 * @param isReminder whether it was opened before the job last started, so that the pager may have it already
 */
@TypeInfo(Page.Codec.class)
public record Page(KeyAlert keyed, boolean isReminder) {
    /** Its bytes between operators. */
    public static final class Codec extends Components<Page> {
        public Codec() {
            super(Page.class, new KeyAlert.Codec(), Parts.FLAG);
        }
    }
}
