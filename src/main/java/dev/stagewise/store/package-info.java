/** All that PostgreSQL holds: its schema, the journal, the read tables, the outbox, jobs, studies and tokens. */
@NullMarked
package dev.stagewise.store;

import org.jspecify.annotations.NullMarked;
