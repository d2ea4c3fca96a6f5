package io.otol.flink.internal.cli.local;

import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Ports of 127.0.0.1. */
public final class Loopback {
    public static final String HOST = "127.0.0.1";

    /** A port stays free until its server has started, so the system may offer it a second time. */
    private static final Set<Integer> PROMISED = ConcurrentHashMap.newKeySet();

    private Loopback() {}

    /** Returns the port if it is free, or for 0 a free one that was not returned before. */
    public static int freePort(int wanted) {
        int port = probe(wanted);
        return PROMISED.add(port) || wanted != 0 ? port : freePort(0);
    }

    private static int probe(int wanted) {
        try (ServerSocket socket = new ServerSocket(wanted, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UsageException("port " + wanted + " of " + HOST + " is in use or not allowed: choose another", e);
        }
    }
}
