package dev.stagewise.faults;

import dev.stagewise.faults.Trap.Point;
import dev.stagewise.testing.OutsideServers;
import java.io.IOException;
import java.time.Duration;
import java.util.Random;

/** What can befall the instances and their servers. */
enum Fault {
    KILL_AT_ANY_MOMENT(on -> on.instances().kill(on.anyInstance())),
    KILL_BEFORE_AN_HTTP_COMMIT(on -> on.killBefore(Point.HTTP_COMMIT)),
    KILL_BEFORE_A_KAFKA_COMMIT(on -> on.killBefore(Point.KAFKA_COMMIT)),
    KILL_BETWEEN_COMMIT_AND_PUBLISH(on -> {
        try (Trap trap = on.trap(on.random().nextBoolean() ? Point.HTTP_COMMIT : Point.KAFKA_COMMIT)) {
            on.instances().kill(trap.instance());
        }
    }),
    KILL_AFTER_PUBLISH(on -> on.killBefore(Point.RELAY_COMMIT)),
    KILL_DURING_A_REFIT(on -> on.killBefore(Point.REFIT_COMMIT)),
    /** Past the consumer's session and a refit's lease, which are 6 seconds each. */
    FREEZE_AT_ANY_MOMENT(on -> on.instances().freeze(on.anyInstance(), Duration.ofSeconds(8))),
    /** Past the 15 seconds after which PostgreSQL takes the locks away. */
    FREEZE_HOLDING_LOCKS(on -> {
        try (Trap trap = on.trap(Point.MID_TRANSACTION)) {
            on.instances().freeze(trap.instance(), Duration.ofSeconds(17));
        }
    }),
    RESTART_THE_DATABASE(on -> {
        on.servers().stopDatabase();
        on.servers().startDatabase();
    }),
    CRASH_THE_DATABASE(on -> {
        on.servers().crashDatabase();
        on.servers().startDatabase();
    }),
    RESTART_THE_BROKER(on -> {
        on.servers().stopBroker();
        on.servers().startBroker();
    }),
    ADD_AN_INSTANCE(on -> on.instances().add()),
    REMOVE_AN_INSTANCE(on -> on.instances().remove(on.anyInstance()));

    record Target(OutsideServers servers, Instances instances, Random random) {
        String anyInstance() {
            return instances.anyRunning(random);
        }

        Trap trap(Point point) {
            return new Trap(servers.database(), point, instances::isRunning);
        }

        void killBefore(Point point) {
            try (Trap trap = trap(point)) {
                instances.kill(trap.instance());
                trap.rollBack();
            }
        }
    }

    @FunctionalInterface
    private interface Strike {
        void on(Target target) throws IOException;
    }

    @SuppressWarnings("ImmutableEnumChecker")
    private final Strike strike;

    Fault(Strike strike) {
        this.strike = strike;
    }

    void strike(Target target) throws IOException {
        strike.on(target);
    }
}
