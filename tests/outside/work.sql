create table shop (id integer primary key, name text unique, region);
create table sale (shop references shop, day, amount real, note);
create table audit (total);
create trigger large after insert on sale when new.amount > 990
    begin insert into audit values (new.amount); end;
with recursive n(i) as (select 1 union all select i + 1 from n where i < 200)
    insert into shop select i, printf('shop %03d', i), i % 7 from n;
with recursive n(i, r) as (select 1, 1 union all select i + 1, r * 48271 % 2147483647 from n where i < 40000)
    insert into sale select r % 200 + 1, date('2020-01-01', '+' || (r % 1461) || ' days'),
        r % 100000 / 100.0, json_object('n', i, 'tag', hex(r)) from n;
create index by_shop on sale (shop, day);
begin; delete from sale where amount < 500; rollback;
update sale set amount = round(amount * 1.07, 2) where day like '2022-%';
delete from sale where note ->> 'n' % 10 = 0;
vacuum;
analyze;
select region, count(*), sum(amount), avg(amount), min(day), max(note ->> 'tag')
    from sale join shop on shop = id group by region;
select name, total, rank() over (order by total desc), sum(total) over (order by name rows 2 preceding)
    from (select name, sum(amount) as total from sale, shop where shop = id group by id) limit 5;
select strftime('%Y %W %j', day), julianday(day), group_concat(amount) from sale
    where shop = 17 and amount between 100 and 130 group by day order by 2 limit 5;
select count(*), total(total) from audit;
select 9223372036854775807 + 1, 1e308 * 10, 1 / 3.0, cast('12.5e1x' as real), printf('%.20f %,d', 0.1, 1e9);
