/** What runs on one machine only: the mini-cluster, the broker, the feed and the demo stream. All bind to loopback. */
@NullMarked
package io.otol.flink.internal.local;

import org.jspecify.annotations.NullMarked;
