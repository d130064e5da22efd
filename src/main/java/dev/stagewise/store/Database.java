package dev.stagewise.store;

import dev.stagewise.model.BadInputException;
import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jdbi.v3.core.ConnectionException;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.StatementExceptions;

/** How we talk to PostgreSQL. */
public final class Database {
    /** SQLSTATE classes: connection, transaction rollback, resources, operator intervention, system error. */
    private static final Pattern OUTAGE = Pattern.compile("(08|40|53|57|58)...|25P03|25006|55P03");

    private Database() {}

    public static Jdbi over(DataSource connections) {
        Jdbi jdbi = Jdbi.create(connections).registerArrayType(String.class, "text");
        // By default a failure's message quotes the statement's arguments, which are outcomes and seeds.
        jdbi.getConfig(StatementExceptions.class).setMessageRendering(StatementExceptions.MessageRendering.NONE);
        return jdbi;
    }

    /** In another encoding, an event with a character that it lacks could be neither stored nor rejected. */
    public static void requireUnicode(Jdbi database) {
        String encoding = database.withHandle(handle ->
                handle.select("show server_encoding").mapTo(String.class).one());
        if (!encoding.equals("UTF8") && !encoding.equals("SQL_ASCII")) {
            throw new BadInputException("The database's encoding is " + encoding + ". Create it with ENCODING 'UTF8'.");
        }
    }

    /** Whether the failure says that the database cannot serve now, so that trying again later can succeed. */
    public static boolean isOutage(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ConnectionException
                    || cause instanceof SQLTransientException
                    || (cause instanceof SQLException sql
                            && (sql.getSQLState() == null
                                    || OUTAGE.matcher(sql.getSQLState()).matches()))) {
                return true;
            }
        }
        return false;
    }
}
