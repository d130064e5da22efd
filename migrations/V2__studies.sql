-- Studies run one at a time, oldest first. A runner holds its study by a lease that it keeps renewing, and every
-- claim has a new attempt number, so a runner that has lost its lease can write nothing.
create table study (
    number       bigint generated always as identity primary key,
    title        text not null,
    source       bytea not null,
    -- The trial that its sender's token was confined to, if any.
    scope        text,
    submitted_by text not null,
    submitted_at timestamptz not null default now(),
    status       text not null default 'queued' check (status in ('queued', 'running', 'complete', 'failed')),
    attempt      integer not null default 0,
    crashes      integer not null default 0,
    leased_until timestamptz not null default '-infinity',
    done         bigint not null default 0,
    total        bigint not null,
    result       text,
    failure      text
);

create index on study (number) where status in ('queued', 'running');
create unique index one_running_study on study (status) where status = 'running';

create trigger wake_workers after insert on study for each statement execute function wake_workers();
