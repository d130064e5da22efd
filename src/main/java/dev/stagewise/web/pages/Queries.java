package dev.stagewise.web.pages;

import dev.stagewise.store.Browsing;
import dev.stagewise.store.Sessions;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import org.jdbi.v3.core.Jdbi;

/** The stores that only the dashboard uses. */
@Singleton
class Queries {
    @Produces
    @Singleton
    Sessions sessions(Jdbi database) {
        return new Sessions(database);
    }

    @Produces
    @Singleton
    Browsing browsing(Jdbi database) {
        return new Browsing(database);
    }
}
