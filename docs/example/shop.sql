-- The bookshop that the manual's examples use, for SQLite.
create table author (
  id integer primary key,
  name text not null unique,
  mentor_id integer references author (id)
);

create table book (
  id integer primary key,
  author_id integer not null references author (id),
  title text not null,
  genre text,
  pages integer not null,
  stock integer not null default 0
);

create table sale (
  id integer primary key,
  book_id integer not null references book (id),
  day date not null,
  copies integer not null
);

insert into author (id, name, mentor_id) values
  (1, 'Ada', null),
  (2, 'Bo', 1),
  (3, 'Cy', 2);

insert into book (id, author_id, title, genre, pages, stock) values
  (1, 1, 'Salt Roads', 'travel', 320, 4),
  (2, 1, 'Night Ferry', 'crime', 210, 0),
  (3, 2, '100% Rye', 'food', 96, 7),
  (4, 2, 'Sea Salt', null, 150, 2);

insert into sale (id, book_id, day, copies) values
  (1, 1, '2026-03-01', 2),
  (2, 1, '2026-03-02', 1),
  (3, 3, '2026-03-02', 5);
