-- The journal is the truth. The tables unit, arm, design and refit_job, and most of trial, follow from it.

-- A trial's row is also its write lock. The seed is the one secret that the journal does not hold.
create table trial (
    id            text collate "C" primary key,
    number        bigint generated always as identity unique,
    seed          text not null,
    last_seq      bigint not null,
    last_hash     text not null,
    ended         boolean not null default false,
    progress      text not null default '{}',
    estimate      text,
    refit_failure text
);

-- An entry is the very text that was hashed. It is not jsonb, which would rewrite it.
create table journal (
    trial text collate "C" not null,
    seq   bigint not null,
    entry text not null,
    primary key (trial, seq)
);

create function refuse_change() returns trigger language plpgsql as $$
begin
    raise exception 'the journal is append-only';
end $$;

create trigger append_only before update or delete or truncate on journal
    for each statement execute function refuse_change();

create table unit (
    trial       text collate "C" not null,
    number      integer not null,
    id          text collate "C" not null,
    site        text,
    status      text not null,
    arm         text,
    stage       integer,
    overflow    boolean,
    assigned_at timestamptz,
    category    text,
    primary key (trial, number),
    unique (trial, id)
) with (fillfactor = 80);

create table arm (
    trial  text collate "C" not null,
    number integer not null,
    body   text not null,
    primary key (trial, number)
) with (fillfactor = 50);

create table design (
    trial  text collate "C" not null,
    number integer not null,
    body   text not null,
    primary key (trial, number)
);

create table rejection (
    number bigint generated always as identity primary key,
    trial  text collate "C",
    body   text not null
);

create index on rejection (trial, number);

-- The value is one or more records, a line each. It lives too briefly to be worth compressing.
create table outbox (
    number  bigint generated always as identity primary key,
    topic   text not null,
    key     text,
    value   text not null,
    created timestamptz not null default now()
);

alter table outbox alter column value set storage external;

-- A worker claims a job by moving not_before ahead, and keeps moving it while it works.
create table refit_job (
    trial      text collate "C" primary key,
    request    integer not null,
    requested  timestamptz not null default now(),
    not_before timestamptz not null default now(),
    failures   integer not null default 0
);

create function wake_workers() returns trigger language plpgsql as $$
begin
    perform pg_notify('stagewise', tg_table_name);
    return null;
end $$;

create trigger wake_workers after insert on outbox for each statement execute function wake_workers();
create trigger wake_workers after insert on refit_job for each statement execute function wake_workers();

create table consumed_position (
    topic_id    text not null,
    partition   integer not null,
    next_offset bigint not null,
    primary key (topic_id, partition)
);

-- A revoked token's row stays, so that the names in a journal can always be traced.
create table token (
    hash       text primary key,
    number     bigint generated always as identity,
    name       text not null,
    role       text not null,
    trial      text,
    site       text,
    created    timestamptz not null default now(),
    created_by text not null,
    revoked    timestamptz,
    revoked_by text
);

create unique index on token (name) where revoked is null;
