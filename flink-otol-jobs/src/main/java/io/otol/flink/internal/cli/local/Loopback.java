package io.otol.flink.internal.cli.local;

import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Ports of 127.0.0.1. */
public final class Loopback {
    public static final String HOST = "127.0.0.1";

    private Loopback() {}

    /** Returns the port if it is free, or a free one for 0. */
    public static int freePort(int wanted) {
        try (ServerSocket socket = new ServerSocket(wanted, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UsageException("port " + wanted + " of " + HOST + " is in use or not allowed: choose another", e);
        }
    }
}
