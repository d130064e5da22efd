package dev.stagewise.embedded;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;

/** Tries a port before a server needs it, because the broker answers a busy one by halting the JVM. */
public final class Ports {
    public static final String LOOPBACK = "127.0.0.1";

    private Ports() {}

    /** A port that is free on loopback now. */
    public static int any() {
        return require(LOOPBACK, 0, "");
    }

    /** The port itself, or any free one for 0. The advice ends the message when the port cannot be had. */
    public static int require(String host, int port, String advice) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(InetAddress.getByName(host), port));
            return socket.getLocalPort();
        } catch (UnknownHostException e) {
            throw new CannotStartException("Cannot listen on " + host + ": no such host is known.", e);
        } catch (IOException e) {
            throw new CannotStartException(
                    "Cannot listen on port " + port + " of " + host + ": " + e.getMessage() + ". " + advice, e);
        }
    }
}
