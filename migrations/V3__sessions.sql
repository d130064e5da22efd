-- A browser's sign-in. Only the cookie's hash is kept, and a session counts only while its token is in force.
create table session (
    hash    text primary key,
    token   text not null references token,
    expires timestamptz not null
);
