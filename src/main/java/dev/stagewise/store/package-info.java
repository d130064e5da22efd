/** The journal, the read tables, the outbox, refit jobs and tokens, in PostgreSQL. */
@NullMarked
package dev.stagewise.store;

import org.jspecify.annotations.NullMarked;
