package dev.stagewise.embedded;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Tries a port before a server needs it, because the broker answers a busy one by halting the JVM. */
public final class Ports {
    public static final String LOOPBACK = "127.0.0.1";

    // Below the ports that the system hands out, since any connection could take one of those before our server does.
    private static final int FIRST = 12_000;
    private static final int COUNT = 20_000;
    private static final int TRIES = 100;
    private static final AtomicInteger NEXT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(COUNT));

    private Ports() {}

    /** A port that is free on loopback now. */
    public static int any() {
        return require(LOOPBACK, 0, "");
    }

    /** The port itself, or any free one for 0. The advice ends the message when the port cannot be had. */
    public static int require(String host, int port, String advice) {
        for (int attempt = 1; ; attempt++) {
            int candidate = port == 0 ? FIRST + NEXT.getAndIncrement() % COUNT : port;
            try (ServerSocket socket = new ServerSocket()) {
                socket.bind(new InetSocketAddress(InetAddress.getByName(host), candidate));
                return candidate;
            } catch (UnknownHostException e) {
                throw new CannotStartException("Cannot listen on " + host + ": no such host is known.", e);
            } catch (IOException e) {
                if (port != 0 || attempt == TRIES) {
                    throw new CannotStartException(
                            "Cannot listen on port " + port + " of " + host + ": " + e.getMessage() + ". " + advice, e);
                }
            }
        }
    }
}
